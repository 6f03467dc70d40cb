/* Recording the user's requests, and counting the receipts that come back. */
#include "ui-glue/receipts/check.h"
#include "ui-glue/receipts/operations.h"
#include "ui-glue/receipts/plan.h"
#include "ui-glue/receipts/receipts.h"
#include "ui-glue/receipts/waiting.h"

#define MAX_RECEIPT_MIB 4

JsonObject *glue_receipt_describe_sent(EssmailSession *session, GBytes *mail,
                                       const char *const *recipients)
{
    g_autoptr(EssMessage) message = ess_message_read(mail, NULL);

    return glue_record_new(message, recipients, glue_receipts_accept_weak(session));
}

static gint64 store(EssmailSession *session, JsonObject *record, GError **error)
{
    g_autoptr(GPtrArray) digests = glue_record_dup_digests(record);

    if (digests->len == 0)
        return glue_fail(error, GLUE_ERROR_USAGE, _("That is not the record of a sent message."));

    g_autoptr(GlueLedger) ledger = glue_ledger_open(session, GLUE_LEDGER_WRITE, error);
    gint64 id = ledger != NULL ? glue_sent_store(ledger, record) : 0;

    return ledger != NULL && glue_ledger_finish(ledger, error) ? id : 0;
}

gboolean glue_receipt_record(EssmailSession *session, JsonObject *record, GError **error)
{
    return store(session, record, error) != 0;
}

gboolean glue_receipt_record_sent(EssmailSession *session, GBytes *mail,
                                  const char *const *recipients, GError **error)
{
    g_autoptr(JsonObject) record = glue_receipt_describe_sent(session, mail, recipients);

    return record == NULL || glue_receipt_record(session, record, error);
}

gboolean glue_receipt_store(GlueCall *call, GError **error)
{
    gint64 id = store(call->session, glue_json_get_object(call->arguments, "record"), error);

    json_object_set_int_member(call->result, "id", id);
    return id != 0;
}

gboolean glue_receipt_fail_withheld(GError **error)
{
    return glue_fail(error, GLUE_ERROR_REFUSED,
                     _("The original is withheld from you. Read it to learn why."));
}

JsonObject *glue_receipt_need_record(EssmailSession *session, const GlueReading *reading,
                                     GError **error)
{
    const GError *unread = ess_message_get_error(reading->message);
    JsonObject *record = NULL;

    if (unread != NULL)
        g_propagate_error(error, g_error_copy(unread));
    else if (ess_message_is_shut(reading->message))
        glue_receipt_fail_withheld(error);
    else if ((record = glue_record_new(reading->message, NULL,
                                       glue_receipts_accept_weak(session))) == NULL)
        glue_fail(error, GLUE_ERROR_REFUSED,
                  _("The original asks for no receipt, or was altered after it was signed."));
    return record;
}

/* Mail that nobody has opened is not for the session to remember. */
static GlueReading *read_aside(EssmailSession *session, GBytes *mail, EssReadFlags flags)
{
    g_autoptr(EssReadOptions) options = ess_read_options_new(flags);

    return glue_read_with(session, mail, options);
}

gboolean glue_receipt_describe(GlueCall *call, GError **error)
{
    gboolean unattended = glue_json_get_boolean(call->arguments, "unattended");
    g_autoptr(GlueReading) reading = unattended
                                         ? read_aside(call->session, call->data, ESS_READ_NO_PROMPT)
                                         : glue_read(call->session, call->data, ESS_READ_DEFAULT);
    JsonObject *record = glue_receipt_need_record(call->session, reading, error);

    json_object_set_object_member(call->result, "record", record);
    return record != NULL;
}

/* With nobody there, only what says that it is a receipt is decrypted, and nothing prompts. */
static GlueReading *read_unattended(EssmailSession *session, GBytes *mail)
{
    g_autoptr(GlueReading) outside = read_aside(session, mail, ESS_READ_NO_DECRYPT);

    if (ess_message_is_shut(outside->message) && glue_message_hints_at_receipt(outside->message))
        return read_aside(session, mail, ESS_READ_NO_PROMPT);
    return g_steal_pointer(&outside);
}

/* Counts a valid receipt, and keeps one that may yet prove valid. */
static gboolean file(EssmailSession *session, const GlueCheck *check, GBytes *mail, GError **error)
{
    if (g_bytes_get_size(mail) > (gsize)MAX_RECEIPT_MIB << 20)
        return glue_fail(error, GLUE_ERROR_LIMIT,
                         _("The receipt is larger than the limit of %u MiB."), MAX_RECEIPT_MIB);

    g_autoptr(GlueLedger) ledger = glue_ledger_open(session, GLUE_LEDGER_WRITE, error);

    if (ledger == NULL)
        return FALSE;
    if (check->status == GLUE_CHECK_LOCKED || check->status == GLUE_CHECK_UNKNOWN_ORIGINAL)
        glue_waiting_add(ledger, mail, check->identifier, check->in_reply_to);
    else
        glue_waiting_remove(ledger, mail);
    for (guint i = 0; i < check->valid->len; i++)
        glue_sent_add_receipt(ledger, check->record, check->valid->pdata[i], mail);
    return glue_ledger_finish(ledger, error);
}

gboolean glue_receipt_check(GlueCall *call, GError **error)
{
    JsonObject *record = glue_json_get_object(call->arguments, "record");
    gboolean unattended = glue_json_get_boolean(call->arguments, "unattended");
    g_autoptr(GlueReading) reading = unattended
                                         ? read_unattended(call->session, call->data)
                                         : glue_read(call->session, call->data, ESS_READ_DEFAULT);
    g_autoptr(GlueCheck) check = glue_check_new(call->session, reading, record, error);

    if (check == NULL)
        return FALSE;
    glue_check_describe(check, call->result);

    gboolean may_wait =
        check->status == GLUE_CHECK_LOCKED || check->status == GLUE_CHECK_UNKNOWN_ORIGINAL;

    if (record != NULL || (check->valid->len == 0 && !(unattended && may_wait)))
        return TRUE;
    return file(call->session, check, call->data, error);
}

gboolean glue_receipt_retry(GlueCall *call, GError **error)
{
    g_autoptr(GlueLedger) ledger = glue_ledger_open(call->session, GLUE_LEDGER_READ, error);
    g_autoptr(GPtrArray) ready =
        ledger != NULL ? glue_waiting_dup_ready(ledger, !ess_database_is_locked()) : NULL;
    gint64 counted = 0;

    if (ledger == NULL || !glue_ledger_finish(ledger, error))
        return FALSE;
    for (guint i = 0; i < ready->len; i++) {
        g_autoptr(GlueReading) reading = read_unattended(call->session, ready->pdata[i]);
        g_autoptr(GlueCheck) check = glue_check_new(call->session, reading, NULL, error);

        if (check == NULL || !file(call->session, check, ready->pdata[i], error))
            return FALSE;
        counted += check->valid->len > 0;
    }
    json_object_set_int_member(call->result, "counted", counted);
    return TRUE;
}

gboolean glue_receipt_list(GlueCall *call, GError **error)
{
    g_autoptr(GlueLedger) ledger = glue_ledger_open(call->session, GLUE_LEDGER_READ, error);
    gint64 id = glue_json_get_int(call->arguments, "id", -1);

    if (ledger == NULL)
        return FALSE;

    JsonArray *messages = glue_json_add_array(call->result, "messages");
    JsonObject *one = glue_sent_describe(ledger, id);

    if (one != NULL)
        json_array_add_object_element(messages, one);
    else if (id < 0 && glue_ledger_check(ledger, NULL))
        glue_sent_list(ledger, messages);
    json_object_set_int_member(call->result, "open_since", glue_sent_get_oldest_open(ledger));
    return glue_ledger_finish(ledger, error);
}
