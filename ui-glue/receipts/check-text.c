/* The outcome of a check, for programs and for people. */
#include "ui-glue/read/explain.h"
#include "ui-glue/read/report.h"
#include "ui-glue/receipts/check.h"
#include "ui-glue/receipts/people.h"

static gboolean is_valid(const GlueCheck *check)
{
    return check->status == GLUE_CHECK_VALID || check->status == GLUE_CHECK_NOT_ASKED;
}

static char *dup_signer_name(const GlueCheck *check)
{
    if (check->signer == NULL)
        return NULL;

    EssCertificate *certificate = ess_signer_get_certificate(check->signer);

    return certificate ? glue_certificate_dup_name(certificate) : g_strdup(_("an unknown signer"));
}

static char *dup_summary(const GlueCheck *check)
{
    g_autofree char *signer = dup_signer_name(check);

    switch (check->status) {
    case GLUE_CHECK_VALID:
        return g_strdup_printf(_("Valid signed receipt from %s."), signer);
    case GLUE_CHECK_NOT_ASKED:
        return g_strdup_printf(_("Signed receipt from %s, who was not asked for one by name. It "
                                 "counts for nobody else."),
                               signer);
    case GLUE_CHECK_INVALID:
        return g_strdup(_("This signed receipt is not valid."));
    case GLUE_CHECK_NOT_A_RECEIPT:
        return g_strdup(check->problem);
    default:
        return g_strdup(_("This receipt could not be checked."));
    }
}

/* Takes `line`, whose values may have come from mail. */
static void add_line(GString *text, char *line)
{
    g_autofree char *clean = ess_text_clean(line);

    g_string_append_printf(text, "%s\n", clean);
    g_free(line);
}

static void add_original(GString *text, JsonObject *record)
{
    const char *subject = glue_json_get_string(record, "subject");
    const char *message_id = glue_json_get_string(record, "message_id");
    g_autofree char *sent = glue_time_dup_text(glue_json_get_int(record, "time", 0));

    if (subject != NULL)
        add_line(text, g_strdup_printf(_("For the message: %s"), subject));
    add_line(text, g_strdup_printf(_("Message sent: %s"), sent));
    if (message_id != NULL)
        add_line(text, g_strdup_printf("Message-ID: %s", message_id));
}

char *glue_check_dup_text(const GlueCheck *check)
{
    GString *text = g_string_new(NULL);
    g_autofree char *signer = dup_signer_name(check);

    add_line(text, dup_summary(check));
    if (check->problem != NULL && check->status != GLUE_CHECK_NOT_A_RECEIPT)
        add_line(text, g_strdup(check->problem));
    if (check->status == GLUE_CHECK_NOT_ASKED)
        add_line(text,
                 g_strdup(_("They may have had the message from a mail list, or forwarded.")));
    if (check->signer == NULL)
        return g_string_free(text, FALSE);

    g_autofree char *time = glue_time_dup_text(ess_signer_get_signing_time(check->signer));

    g_string_append_c(text, '\n');
    if (is_valid(check)) {
        add_line(text, g_strdup_printf(_("Signed by: %s"), signer));
        add_line(text, g_strdup_printf(_("Receipt signed: %s"), time));
    } else {
        add_line(text, g_strdup_printf(_("Claims to be from: %s"), signer));
    }
    if (check->record != NULL)
        add_original(text, check->record);
    return g_string_free(text, FALSE);
}

void glue_check_describe(const GlueCheck *check, JsonObject *object)
{
    static const char *const statuses[] = {
        [GLUE_CHECK_VALID] = "valid",
        [GLUE_CHECK_NOT_ASKED] = "not-asked",
        [GLUE_CHECK_INVALID] = "invalid",
        [GLUE_CHECK_UNKNOWN_ORIGINAL] = "unknown-original",
        [GLUE_CHECK_LOCKED] = "locked",
        [GLUE_CHECK_WITHHELD] = "withheld",
        [GLUE_CHECK_NOT_A_RECEIPT] = "not-a-receipt",
    };
    static const char *const reasons[] = {
        [ESS_RECEIPT_MALFORMED] = "malformed",
        [ESS_RECEIPT_OTHER_MESSAGE] = "other-message",
        [ESS_RECEIPT_NO_MSG_SIG_DIGEST] = "no-msg-sig-digest",
        [ESS_RECEIPT_ATTRIBUTES_DIFFER] = "msg-sig-digest-differs",
        [ESS_RECEIPT_CONTENT_DIFFERS] = "content-differs",
        [ESS_RECEIPT_SIGNER_UNVERIFIED] = "signer-unverified",
    };

    json_object_set_boolean_member(object, "valid", is_valid(check));
    glue_json_set_string(object, "status", statuses[check->status]);
    glue_json_set_string(object, "reason",
                         check->status == GLUE_CHECK_INVALID ? reasons[check->validity] : NULL);
    glue_json_take_string(object, "signer", dup_signer_name(check));
    glue_report_time(object, "signing_time",
                     check->signer ? ess_signer_get_signing_time(check->signer) : 0);
    glue_json_set_string(object, "message_id", glue_json_get_string(check->record, "message_id"));
    glue_json_set_string(object, "subject", glue_json_get_string(check->record, "subject"));
    glue_json_set_string(object, "in_reply_to", check->in_reply_to);
    glue_json_take_string(object, "summary", dup_summary(check));
    glue_json_take_string(object, "text", glue_check_dup_text(check));
}
