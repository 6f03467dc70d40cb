/*
 * The members' certificates, by address. Validating them is half the work of a large list, so a
 * second thread does that while the caller wraps keys. Two threads that both validated would only
 * queue for NSS's database.
 */
#include "nss-ess/cms/certificate.h"
#include "nss-ess/cms/token-objects.h"
#include "nss-ess/error.h"

/* Waking the caller for each member would cost more than its wait. */
#define BATCH 16

typedef struct {
    EssCertificate *certificate;
    PRTime start;
    guint turn; /* Its place with the helper, from 1; 0 if it has none. */
    gboolean valid;
} Entry;

struct EssDirectory {
    GPtrArray *certificates;
    Entry *entries;
    GHashTable *by_address; /* GPtrArray of Entry, the newest first. */
    GHashTable *chains;     /* One for each issuer, held so that NSS does not load it again. */
    GPtrArray *expected;    /* Entry, in the order in which the caller will ask. */
    GThread *helper;
    gint stopping;
    GMutex lock;
    GCond progress;
    guint finished; /* The caller must not touch a certificate whose turn is later. */
};

static void index_entry(EssDirectory *directory, Entry *entry)
{
    g_auto(GStrv) addresses = ess_certificate_dup_addresses(entry->certificate);
    PRTime end = 0;

    CERT_GetCertTimes(entry->certificate, &entry->start, &end);
    for (char **address = addresses; *address != NULL; address++) {
        GPtrArray *held = g_hash_table_lookup(directory->by_address, *address);
        guint place = 0;

        if (held == NULL) {
            held = g_ptr_array_new();
            g_hash_table_insert(directory->by_address, g_strdup(*address), held);
        }
        while (place < held->len && ((const Entry *)held->pdata[place])->start > entry->start)
            place++;
        g_ptr_array_insert(held, (gint)place, entry);
    }
}

static const GPtrArray *look_up(const EssDirectory *directory, const char *address)
{
    g_autofree char *lower = g_ascii_strdown(address, -1);

    return g_hash_table_lookup(directory->by_address, lower);
}

static void expect(EssDirectory *directory, Entry *entry)
{
    const char *issuer = ess_certificate_get_issuer(entry->certificate);

    if (entry->turn != 0)
        return;
    g_ptr_array_add(directory->expected, entry);
    entry->turn = directory->expected->len;
    if (!g_hash_table_contains(directory->chains, issuer))
        g_hash_table_insert(directory->chains, g_strdup(issuer),
                            ess_certificate_dup_chain(entry->certificate));
}

static gpointer help(gpointer data)
{
    EssDirectory *directory = data;
    const GPtrArray *expected = directory->expected;

    for (guint i = 0; i < expected->len && !g_atomic_int_get(&directory->stopping); i++) {
        Entry *entry = expected->pdata[i];

        entry->valid = ess_certificate_validate(entry->certificate, ESS_USE_ENCRYPT, NULL);
        if (entry->turn % BATCH != 0 && entry->turn != expected->len)
            continue;
        g_mutex_lock(&directory->lock);
        directory->finished = entry->turn;
        g_cond_signal(&directory->progress);
        g_mutex_unlock(&directory->lock);
    }
    return NULL;
}

static GHashTable *table_of_arrays_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                 (GDestroyNotify)g_ptr_array_unref);
}

EssDirectory *ess_directory_new(const GPtrArray *addresses)
{
    EssDirectory *directory = g_new0(EssDirectory, 1);

    g_mutex_init(&directory->lock);
    g_cond_init(&directory->progress);
    directory->certificates = cms_tokens_list_all();
    directory->entries = g_new0(Entry, directory->certificates->len);
    directory->by_address = table_of_arrays_new();
    directory->chains = table_of_arrays_new();
    directory->expected = g_ptr_array_new();
    for (guint i = 0; i < directory->certificates->len; i++) {
        directory->entries[i].certificate = directory->certificates->pdata[i];
        index_entry(directory, &directory->entries[i]);
    }
    for (guint i = 0; addresses != NULL && i < addresses->len; i++) {
        const GPtrArray *held = look_up(directory, addresses->pdata[i]);

        if (held != NULL)
            expect(directory, held->pdata[0]);
    }
    if (directory->expected->len > 1)
        directory->helper = g_thread_try_new("ess-directory", help, directory, NULL);
    return directory;
}

void ess_directory_free(EssDirectory *directory)
{
    if (directory == NULL)
        return;
    g_atomic_int_set(&directory->stopping, TRUE);
    if (directory->helper != NULL)
        g_thread_join(directory->helper);
    g_cond_clear(&directory->progress);
    g_mutex_clear(&directory->lock);
    g_ptr_array_unref(directory->expected);
    g_hash_table_unref(directory->chains);
    g_hash_table_unref(directory->by_address);
    g_free(directory->entries);
    g_ptr_array_unref(directory->certificates);
    g_free(directory);
}

static gboolean is_valid(EssDirectory *directory, Entry *entry, GError **error)
{
    g_mutex_lock(&directory->lock);
    while (directory->helper != NULL && directory->finished < entry->turn)
        g_cond_wait(&directory->progress, &directory->lock);
    g_mutex_unlock(&directory->lock);

    /* A refusal is repeated here, since the helper has no translator for its words. */
    return entry->valid || ess_certificate_validate(entry->certificate, ESS_USE_ENCRYPT, error);
}

EssCertificate *ess_directory_get_certificate(EssDirectory *directory, const char *address,
                                              GError **error)
{
    g_return_val_if_fail(directory != NULL && address != NULL, NULL);

    const GPtrArray *held = look_up(directory, address);
    g_autoptr(GError) cause = NULL;

    for (guint i = 0; held != NULL && i < held->len; i++) {
        Entry *entry = held->pdata[i];

        if (is_valid(directory, entry, i == 0 ? &cause : NULL))
            return entry->certificate;
    }
    ess_fail(error, ESS_ERROR_CERTIFICATE, "%s",
             cause != NULL ? cause->message : _("There is no certificate for this address."));
    return NULL;
}
