#include "ui-glue/receipts/sent.h"

#include "ui-glue/read/explain.h"
#include "ui-glue/read/report.h"
#include "ui-glue/receipts/people.h"
#include "ui-glue/receipts/waiting.h"

gint64 glue_sent_find(GlueLedger *ledger, JsonObject *record)
{
    g_autoptr(GPtrArray) requests = glue_record_dup_digests(record);
    gint64 id = 0;

    for (guint i = 0; id == 0 && i < requests->len; i++) {
        const EssReceiptDigests *digests = requests->pdata[i];

        id = glue_ledger_run(ledger, "SELECT sent FROM request WHERE receipt = ?", "b",
                             digests->receipt);
    }
    return id;
}

gint64 glue_sent_store(GlueLedger *ledger, JsonObject *record)
{
    g_autoptr(GPtrArray) requests = glue_record_dup_digests(record);
    JsonArray *asked = glue_json_get_array(record, "asked");
    gint64 id = glue_sent_find(ledger, record);

    if (id != 0)
        return id;
    id = glue_ledger_run(ledger,
                         "INSERT INTO sent (message_id, subject, time, receipts_from)"
                         " VALUES (?, ?, ?, coalesce(?, 'all')) RETURNING id",
                         "ttit", glue_json_get_string(record, "message_id"),
                         glue_json_get_string(record, "subject"),
                         glue_json_get_int(record, "time", glue_ledger_now()),
                         glue_json_get_string(record, "receipts_from"));
    for (guint i = 0; i < requests->len; i++) {
        const EssReceiptDigests *digests = requests->pdata[i];

        glue_ledger_run(ledger, "INSERT OR IGNORE INTO request VALUES (?, ?, ?, ?)", "bbbi",
                        digests->receipt, digests->identifier, digests->msg_sig_digest, id);
    }
    for (guint i = 0; i < glue_json_length(asked); i++) {
        JsonObject *entry = glue_json_object_at(asked, i);
        g_autoptr(GBytes) names = glue_json_dup_bytes(entry, "names");

        glue_ledger_run(ledger, "INSERT INTO asked VALUES (?, ?, ?, ?, NULL)", "iitb", id,
                        (gint64)i, glue_json_get_string(entry, "address"), names);
    }
    return id;
}

/* The members that a record and a description share. */
static JsonObject *load_heading(GlueLedger *ledger, gint64 id)
{
    g_autoptr(GlueRows) rows = glue_ledger_query(
        ledger, "SELECT message_id, subject, time, receipts_from FROM sent WHERE id = ?", "i", id);

    if (!glue_rows_next(rows))
        return NULL;

    JsonObject *object = json_object_new();

    json_object_set_int_member(object, "id", id);
    glue_json_set_string(object, "message_id", glue_rows_get_text(rows, 0));
    glue_json_set_string(object, "subject", glue_rows_get_text(rows, 1));
    json_object_set_int_member(object, "time", glue_rows_get_int(rows, 2));
    glue_json_set_string(object, "receipts_from", glue_rows_get_text(rows, 3));
    return object;
}

static void set_column(JsonObject *object, const char *name, GlueRows *rows, int column)
{
    g_autoptr(GBytes) bytes = glue_rows_dup_bytes(rows, column);

    glue_json_set_bytes(object, name, g_bytes_get_size(bytes) > 0 ? bytes : NULL);
}

static void load_details(GlueLedger *ledger, gint64 id, JsonObject *record)
{
    JsonArray *requests = glue_json_add_array(record, "requests");
    JsonArray *asked = glue_json_add_array(record, "asked");
    g_autoptr(GlueRows) digests = glue_ledger_query(
        ledger, "SELECT identifier, receipt, msg_sig_digest FROM request WHERE sent = ?", "i", id);
    g_autoptr(GlueRows) people = glue_ledger_query(
        ledger, "SELECT address, names FROM asked WHERE sent = ? ORDER BY position", "i", id);

    while (glue_rows_next(digests)) {
        JsonObject *request = glue_json_append_object(requests);

        set_column(request, "identifier", digests, 0);
        set_column(request, "receipt", digests, 1);
        set_column(request, "msg_sig_digest", digests, 2);
    }
    while (glue_rows_next(people)) {
        JsonObject *entry = glue_json_append_object(asked);

        glue_json_set_string(entry, "address", glue_rows_get_text(people, 0));
        set_column(entry, "names", people, 1);
    }
}

GPtrArray *glue_sent_dup_records(GlueLedger *ledger, GBytes *identifier)
{
    GPtrArray *records = g_ptr_array_new_with_free_func((GDestroyNotify)json_object_unref);
    g_autoptr(GlueRows) rows = glue_ledger_query(
        ledger, "SELECT DISTINCT sent FROM request WHERE identifier = ?", "b", identifier);

    while (glue_rows_next(rows)) {
        gint64 id = glue_rows_get_int(rows, 0);
        JsonObject *record = load_heading(ledger, id);

        if (record != NULL) {
            load_details(ledger, id, record);
            g_ptr_array_add(records, record);
        }
    }
    return records;
}

void glue_sent_add_receipt(GlueLedger *ledger, JsonObject *record, const EssSigner *signer,
                           GBytes *mail)
{
    EssCertificate *certificate = ess_signer_get_certificate(signer);
    g_autofree char *fingerprint = ess_certificate_dup_fingerprint(certificate);
    g_autofree char *name = glue_certificate_dup_name(certificate);
    gint64 sent = glue_json_get_int(record, "id", 0);
    guint count = glue_json_length(glue_json_get_array(record, "asked"));
    gint64 receipt = glue_ledger_run(
        ledger, "INSERT OR IGNORE INTO receipt VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
        "ittiiib", sent, fingerprint, name, (gint64)glue_record_asks(record, certificate),
        ess_signer_get_signing_time(signer), glue_ledger_now(), mail);

    for (guint i = 0; receipt != 0 && i < count; i++) {
        if (glue_record_asks_at(record, i, certificate))
            glue_ledger_run(ledger,
                            "UPDATE asked SET receipt = ?"
                            " WHERE sent = ? AND position = ? AND receipt IS NULL",
                            "iii", receipt, sent, (gint64)i);
    }
}

/* `rows` has a name, whether there is a receipt, and its signing and arrival times. */
static guint add_people(JsonArray *array, GlueRows *rows)
{
    guint count = 0;

    while (glue_rows_next(rows)) {
        JsonObject *person = glue_json_append_object(array);
        gboolean has_signed = glue_rows_get_int(rows, 1) != 0;
        gint64 signing_time = glue_rows_get_int(rows, 2);
        g_autofree char *time = glue_time_dup_text(signing_time);

        glue_json_set_string(person, "address", glue_rows_get_text(rows, 0));
        glue_json_set_string(person, "state", has_signed ? "signed" : "waiting");
        glue_json_take_string(person, "text",
                              has_signed ? g_strdup_printf(_("Signed (%s)"), time)
                                         : g_strdup(_("No receipt yet")));
        glue_report_time(person, "signing_time", signing_time);
        glue_report_time(person, "arrival_time", glue_rows_get_int(rows, 3));
        count += has_signed ? 1 : 0;
    }
    return count;
}

JsonObject *glue_sent_describe(GlueLedger *ledger, gint64 id)
{
    JsonObject *sent = load_heading(ledger, id);

    if (sent == NULL)
        return NULL;

    g_autoptr(GlueRows) asked = glue_ledger_query(
        ledger,
        "SELECT coalesce(address, signer, ?), receipt.id, signing_time, arrival_time FROM asked"
        " LEFT JOIN receipt ON receipt.id = asked.receipt WHERE asked.sent = ? ORDER BY position",
        "ti", _("(a directory name)"), id);
    g_autoptr(GlueRows) others = glue_ledger_query(
        ledger,
        "SELECT signer, id, signing_time, arrival_time FROM receipt WHERE sent = ?1 AND"
        " (NOT asked OR NOT EXISTS (SELECT 1 FROM asked WHERE sent = ?1)) ORDER BY id",
        "i", id);
    JsonArray *recipients = glue_json_add_array(sent, "recipients");
    guint count = add_people(recipients, asked);
    gint64 time = glue_json_get_int(sent, "time", 0);
    guint total = json_array_get_length(recipients);

    add_people(glue_json_add_array(sent, "others"), others);
    json_object_set_int_member(sent, "signed", count);
    json_object_set_int_member(sent, "total", total);
    json_object_set_int_member(
        sent, "locked",
        glue_waiting_count_locked(ledger, glue_json_get_string(sent, "message_id")));
    glue_json_take_string(sent, "time_text", glue_time_dup_text(time));
    glue_report_time(sent, "time", time);
    glue_json_take_string(sent, "text", g_strdup_printf(_("%u of %u signed"), count, total));
    return sent;
}

void glue_sent_list(GlueLedger *ledger, JsonArray *array)
{
    g_autoptr(GlueRows) rows =
        glue_ledger_query(ledger, "SELECT id FROM sent ORDER BY time DESC, id DESC", "");

    while (glue_rows_next(rows)) {
        JsonObject *sent = glue_sent_describe(ledger, glue_rows_get_int(rows, 0));

        if (sent != NULL)
            json_array_add_object_element(array, sent);
    }
}

gint64 glue_sent_get_oldest_open(GlueLedger *ledger)
{
    return glue_ledger_run(
        ledger,
        "SELECT min(time) FROM sent WHERE id IN (SELECT sent FROM asked WHERE receipt IS NULL)",
        "");
}

GPtrArray *glue_sent_dup_receipts(GlueLedger *ledger, gint64 id)
{
    GPtrArray *receipts = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autoptr(GlueRows) rows = glue_ledger_query(
        ledger, "SELECT mail FROM receipt WHERE sent = ? GROUP BY mail ORDER BY min(id)", "i", id);

    while (glue_rows_next(rows))
        g_ptr_array_add(receipts, glue_rows_dup_bytes(rows, 0));
    return receipts;
}
