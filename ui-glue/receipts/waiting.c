#include "ui-glue/receipts/waiting.h"

/* Anybody can send something that looks like a receipt. One that is dropped counts when opened. */
#define MAX_WAITING 1000
#define MAX_WAITING_SIZE ((gsize)128 * 1024)

void glue_waiting_add(GlueLedger *ledger, GBytes *mail, GBytes *identifier, const char *in_reply_to)
{
    if (g_bytes_get_size(mail) > MAX_WAITING_SIZE)
        return;

    g_autofree char *digest = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, mail);
    gint64 id = glue_ledger_run(ledger,
                                "INSERT INTO waiting VALUES (NULL, ?1, ?2, ?3, ?4) ON CONFLICT"
                                " DO UPDATE SET identifier = coalesce(?2, identifier) RETURNING id",
                                "tbtb", digest, identifier, in_reply_to, mail);

    glue_ledger_run(ledger, "DELETE FROM waiting WHERE id <= ?", "i", id - MAX_WAITING);
}

void glue_waiting_remove(GlueLedger *ledger, GBytes *mail)
{
    g_autofree char *digest = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, mail);

    glue_ledger_run(ledger, "DELETE FROM waiting WHERE digest = ?", "t", digest);
}

GPtrArray *glue_waiting_dup_ready(GlueLedger *ledger, gboolean unlocked)
{
    GPtrArray *ready = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autoptr(GlueRows) rows =
        glue_ledger_query(ledger,
                          "SELECT mail FROM waiting WHERE (? AND identifier IS NULL)"
                          " OR identifier IN (SELECT identifier FROM request) ORDER BY id",
                          "i", (gint64)unlocked);

    while (glue_rows_next(rows))
        g_ptr_array_add(ready, glue_rows_dup_bytes(rows, 0));
    return ready;
}

gint64 glue_waiting_count_locked(GlueLedger *ledger, const char *message_id)
{
    return glue_ledger_run(
        ledger, "SELECT count(*) FROM waiting WHERE identifier IS NULL AND in_reply_to = ?", "t",
        message_id);
}
