/* GeneralNames, as receipt requests and list policies use them. */
#include "nss-ess/ess/attributes.h"

#include "nss-ess/cms/nss-types.h"

#define RFC822_NAME BER_CONTEXT_PRIMITIVE(1)
#define DIRECTORY_NAME BER_CONTEXT(4)

static void names_free(gpointer data)
{
    EssNames *names = data;

    g_free(names->address);
    g_bytes_unref(names->der);
    g_free(names);
}

static gboolean is_printable(EssView text)
{
    for (gsize i = 0; i < text.size; i++) {
        if (!g_ascii_isprint(text.data[i]))
            return FALSE;
    }
    return text.size > 0;
}

static EssView get_list(GBytes *der)
{
    EssView whole = ess_view_of(der);
    EssView list = {0};

    ber_read(&whole, BER_SEQUENCE, &list);
    return list;
}

/* The next rfc822Name that is fit for use, or NULL. */
static char *next_address(EssView *list)
{
    BerElement name;

    while (ber_read_any(list, &name)) {
        if (name.tag == RFC822_NAME && is_printable(name.content))
            return g_strndup((const char *)name.content.data, name.content.size);
    }
    return NULL;
}

/* Takes `der`. */
static EssNames *names_new(GBytes *der)
{
    EssNames *names = g_new0(EssNames, 1);
    EssView list = get_list(der);

    names->der = der;
    names->address = next_address(&list);
    return names;
}

GPtrArray *ess_names_list_new(const char *const *addresses)
{
    GPtrArray *list = g_ptr_array_new_with_free_func(names_free);

    for (gsize i = 0; addresses != NULL && addresses[i] != NULL; i++) {
        g_auto(DerWriter) der = {0};

        der_open(&der, BER_SEQUENCE);
        der_put(&der, RFC822_NAME, ess_view_of_string(addresses[i]));
        der_close(&der);
        g_ptr_array_add(list, names_new(der_finish(&der)));
    }
    return list;
}

GPtrArray *ess_names_list_decode(EssView content)
{
    g_autoptr(GPtrArray) list = g_ptr_array_new_with_free_func(names_free);
    BerElement entity;

    while (content.size > 0) {
        if (list->len == ESS_MAX_RECIPIENTS || !ber_read_any(&content, &entity) ||
            entity.tag != BER_SEQUENCE || entity.content.size == 0)
            return NULL;
        g_ptr_array_add(list, names_new(ess_view_dup(entity.whole)));
    }
    return g_steal_pointer(&list);
}

void ess_names_list_put(DerWriter *der, guint8 tag, const GPtrArray *list)
{
    der_open(der, tag);
    for (guint i = 0; list != NULL && i < list->len; i++)
        der_put_encoded(der, ((const EssNames *)list->pdata[i])->der);
    der_close(der);
}

gboolean ess_names_has_address(const EssNames *names, const char *address)
{
    EssView list = get_list(names->der);
    BerElement name;

    while (ber_read_any(&list, &name)) {
        if (name.tag == RFC822_NAME && ess_view_equal_nocase(name.content, address))
            return TRUE;
    }
    return FALSE;
}

gboolean ess_names_match(const EssNames *names, EssCertificate *certificate)
{
    g_auto(GStrv) addresses = ess_certificate_dup_addresses(certificate);
    EssView list = get_list(names->der);
    BerElement name;

    for (gsize i = 0; addresses[i] != NULL; i++) {
        if (ess_names_has_address(names, addresses[i]))
            return TRUE;
    }
    while (ber_read_any(&list, &name)) {
        if (name.tag == DIRECTORY_NAME &&
            ess_view_equal(name.content, ess_view_of_item(&certificate->derSubject)))
            return TRUE;
    }
    return FALSE;
}
