/* What users and administrators write: a members file, a stored clearance, mail to be sealed. */
#include "tests/fuzz/harness.h"
#include "ui-glue/list/roster.h"

#include <sys/mman.h>
#include <unistd.h>

static void read_as_members(const uint8_t *data, size_t size)
{
    int file = memfd_create("members", MFD_CLOEXEC);
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", file);
    g_autoptr(GPtrArray) complaints = g_ptr_array_new_with_free_func(g_free);

    g_assert_cmpint(write(file, data, size), ==, (gssize)size);
    g_autoptr(GPtrArray) addresses = glue_roster_read(path, complaints, NULL);
    for (guint i = 0; addresses != NULL && i < addresses->len; i++) {
        const char *address = addresses->pdata[i];

        g_assert_true(*address != '-' && strchr(address, '@') != NULL);
        g_assert_null(strpbrk(address, "\r\n"));
    }
    close(file);
}

static void read_as_clearance(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup((const char *)data, size);
    g_autoptr(EssClearance) clearance = ess_clearance_from_string(text != NULL ? text : "", NULL);

    if (clearance == NULL)
        return;

    g_autofree char *stored = ess_clearance_to_string(clearance);
    g_autoptr(EssClearance) again = ess_clearance_from_string(stored, NULL);
    g_assert_nonnull(again);
}

static void read_as_outgoing(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) input = g_bytes_new_static(data, size);
    g_autoptr(EssOutgoing) mail = ess_outgoing_new(input, NULL);

    if (mail == NULL)
        return;
    g_strfreev(ess_outgoing_dup_addresses(mail, "Cc", NULL));
    g_bytes_unref(ess_outgoing_dup_mail(mail, ess_outgoing_get_entity(mail)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    harness_session();
    read_as_members(data, size);
    read_as_clearance(data, size);
    read_as_outgoing(data, size);
    return 0;
}
