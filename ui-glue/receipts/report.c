/* What reading a message says about receipts. Nothing here writes or asks for a password. */
#include "ui-glue/receipts/check.h"
#include "ui-glue/receipts/plan.h"
#include "ui-glue/receipts/receipts.h"

/* Who has signed for the user's own message, or NULL if the ledger cannot say. */
static JsonObject *describe_sent(EssmailSession *session, const EssMessage *message,
                                 gboolean accept_weak)
{
    g_autoptr(JsonObject) record = glue_record_new(message, NULL, accept_weak);
    g_autoptr(GlueLedger) ledger =
        record ? glue_ledger_open(session, GLUE_LEDGER_READ, NULL) : NULL;

    if (ledger == NULL)
        return NULL;

    g_autoptr(JsonObject) sent = glue_sent_describe(ledger, glue_sent_find(ledger, record));

    return glue_ledger_finish(ledger, NULL) ? g_steal_pointer(&sent) : NULL;
}

static JsonObject *describe_check(EssmailSession *session, const GlueReading *reading)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GlueCheck) check = glue_check_new(session, reading, NULL, &error);
    JsonObject *object = json_object_new();

    if (check != NULL) {
        glue_check_describe(check, object);
        return object;
    }

    const char *summary = _("This receipt could not be checked.");

    json_object_set_boolean_member(object, "valid", FALSE);
    glue_json_set_string(object, "status", "fault");
    glue_json_set_string(object, "summary", summary);
    glue_json_take_string(object, "text", g_strdup_printf("%s\n%s\n", summary, error->message));
    return object;
}

JsonObject *glue_receipt_report(EssmailSession *session, const GlueReading *reading,
                                JsonObject *context)
{
    g_autoptr(GluePlan) plan = glue_plan_new(session, reading, context);
    JsonObject *report = json_object_new();
    gboolean is_receipt =
        plan->reason != GLUE_RECEIPT_REFUSED &&
        g_strcmp0(ess_message_get_content_type(reading->message), ESS_OID_RECEIPT) == 0;

    glue_plan_describe(plan, report);
    json_object_set_object_member(report, "sent",
                                  plan->reason == GLUE_RECEIPT_OWN
                                      ? describe_sent(session, reading->message, plan->accept_weak)
                                      : NULL);
    json_object_set_object_member(report, "check",
                                  is_receipt ? describe_check(session, reading) : NULL);
    return report;
}

char *glue_receipt_dup_text(EssmailSession *session, const GlueReading *reading)
{
    g_autoptr(JsonObject) check = describe_check(session, reading);

    return g_strdup(glue_json_get_string(check, "text"));
}
