#include "ui-glue/receipts/check.h"

#include "ui-glue/receipts/people.h"
#include "ui-glue/receipts/plan.h"

gboolean glue_message_hints_at_receipt(const EssMessage *message)
{
    const GPtrArray *layers = ess_message_get_layers(message);

    for (guint i = 0; i < layers->len; i++) {
        const GPtrArray *signers = ess_layer_get_signers(layers->pdata[i]);

        for (guint k = 0; k < signers->len; k++) {
            const EssContentHints *hints =
                ess_attributes_get_content_hints(ess_signer_get_attributes(signers->pdata[k]));

            if (hints != NULL && g_str_equal(hints->content_type, ESS_OID_RECEIPT))
                return TRUE;
        }
    }
    return FALSE;
}

static char *explain(EssReceiptValidity validity, const EssSigner *signer)
{
    switch (validity) {
    case ESS_RECEIPT_OTHER_MESSAGE:
        return g_strdup(_("It answers another message."));
    case ESS_RECEIPT_NO_MSG_SIG_DIGEST:
        return g_strdup(_("It has no usable msgSigDigest, so it does not show what was received."));
    case ESS_RECEIPT_ATTRIBUTES_DIFFER:
        return g_strdup(_("Its msgSigDigest differs: what the signer received is not what was "
                          "sent."));
    case ESS_RECEIPT_CONTENT_DIFFERS:
        return g_strdup(_("It does not quote the signature and content type of the message that "
                          "was sent."));
    case ESS_RECEIPT_SIGNER_UNVERIFIED:
        return g_strdup_printf(_("Its signature could not be verified. %s"),
                               ess_signer_get_problem(signer));
    default:
        return g_strdup(_("The content of the receipt is damaged."));
    }
}

/* The later the step that fails, the more it has to say. */
static gboolean is_nearer(EssReceiptValidity validity, const GlueCheck *check)
{
    return check->signer == NULL || validity == ESS_RECEIPT_VALID || validity > check->validity;
}

static void try_record(GlueCheck *check, const EssMessage *message, JsonObject *record,
                       gboolean accept_weak)
{
    const GPtrArray *signers = ess_layer_get_signers(ess_message_get_inner_signature(message));
    g_autoptr(GPtrArray) expected = glue_record_dup_digests(record);

    for (guint i = 0; i < signers->len; i++) {
        EssSigner *signer = signers->pdata[i];
        EssReceiptValidity validity = ess_receipt_validate(message, signer, expected, accept_weak);

        if (check->valid->len == 0 && is_nearer(validity, check)) {
            check->validity = validity;
            check->signer = signer;
            g_clear_pointer(&check->record, json_object_unref);
            if (record != NULL && validity != ESS_RECEIPT_OTHER_MESSAGE)
                check->record = json_object_ref(record);
        }
        if (validity == ESS_RECEIPT_VALID)
            g_ptr_array_add(check->valid, signer);
    }
}

static gboolean try_ledger(GlueCheck *check, EssmailSession *session, const EssMessage *message,
                           gboolean accept_weak, GError **error)
{
    g_autoptr(GlueLedger) ledger = glue_ledger_open(session, GLUE_LEDGER_READ, error);
    g_autoptr(GPtrArray) records = ledger ? glue_sent_dup_records(ledger, check->identifier) : NULL;

    if (ledger == NULL || !glue_ledger_finish(ledger, error))
        return FALSE;
    for (guint i = 0; i < records->len && check->valid->len == 0; i++)
        try_record(check, message, records->pdata[i], accept_weak);
    if (records->len == 0)
        try_record(check, message, NULL, accept_weak);
    return TRUE;
}

static void conclude(GlueCheck *check, gboolean against_ledger)
{
    if (check->validity == ESS_RECEIPT_VALID) {
        check->status = glue_record_asks(check->record, ess_signer_get_certificate(check->signer))
                            ? GLUE_CHECK_VALID
                            : GLUE_CHECK_NOT_ASKED;
    } else if (check->validity == ESS_RECEIPT_OTHER_MESSAGE && against_ledger) {
        check->status = GLUE_CHECK_UNKNOWN_ORIGINAL;
        check->problem = g_strdup(_("The message that it answers is not in the receipt ledger. It "
                                    "can be checked against a copy of that message."));
    } else {
        check->status = GLUE_CHECK_INVALID;
        check->problem = explain(check->validity, check->signer);
    }
}

/* Sets the identifier, or else the status. */
static void decode(GlueCheck *check, const GlueReading *reading)
{
    const EssMessage *message = reading->message;
    const GError *unread = ess_message_get_error(message);
    gboolean is_receipt = g_strcmp0(ess_message_get_content_type(message), ESS_OID_RECEIPT) == 0;
    g_autoptr(GError) error = NULL;
    gboolean is_hinted = glue_message_hints_at_receipt(message);

    if (is_hinted && ess_message_is_shut(message) && ess_database_is_locked()) {
        check->status = GLUE_CHECK_LOCKED;
        check->problem = g_strdup(_("It is encrypted, and the key needs a password."));
    } else if ((is_receipt || is_hinted) && reading->verdict->access == GLUE_ACCESS_DENY) {
        check->status = GLUE_CHECK_WITHHELD;
        check->problem = g_strdup(unread != NULL ? unread->message : _("Its label withholds it."));
    } else if ((check->identifier = ess_receipt_dup_identifier(message, &error)) == NULL) {
        check->status = is_receipt ? GLUE_CHECK_INVALID : GLUE_CHECK_NOT_A_RECEIPT;
        check->problem = g_strdup(unread != NULL ? unread->message : error->message);
    }
}

GlueCheck *glue_check_new(EssmailSession *session, const GlueReading *reading, JsonObject *record,
                          GError **error)
{
    g_autoptr(GlueCheck) check = g_new0(GlueCheck, 1);
    g_autofree char *in_reply_to = ess_message_dup_header(reading->message, "In-Reply-To");

    check->validity = ESS_RECEIPT_MALFORMED;
    check->valid = g_ptr_array_new();
    check->in_reply_to = in_reply_to != NULL ? ess_text_clean(in_reply_to) : NULL;
    decode(check, reading);
    if (check->identifier == NULL)
        return g_steal_pointer(&check);

    gboolean accept_weak = glue_receipts_accept_weak(session);

    if (record != NULL)
        try_record(check, reading->message, record, accept_weak);
    else if (!try_ledger(check, session, reading->message, accept_weak, error))
        return NULL;
    conclude(check, record == NULL);
    return g_steal_pointer(&check);
}

void glue_check_free(GlueCheck *check)
{
    g_free(check->problem);
    g_bytes_unref(check->identifier);
    g_free(check->in_reply_to);
    g_ptr_array_unref(check->valid);
    g_clear_pointer(&check->record, json_object_unref);
    g_free(check);
}
