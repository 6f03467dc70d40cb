/* Making or declining a receipt, and getting it out of the outbox. */
#include "ui-glue/receipts/hold.h"
#include "ui-glue/receipts/operations.h"
#include "ui-glue/receipts/plan.h"

static GluePlan *plan_for(GlueCall *call, const GlueReading *reading, GError **error)
{
    const GError *unread = ess_message_get_error(reading->message);

    if (unread != NULL && unread->code != ESS_ERROR_CANNOT_DECRYPT) {
        g_propagate_error(error, g_error_copy(unread));
        return NULL;
    }
    return glue_plan_new(call->session, reading, glue_json_get_object(call->arguments, "context"));
}

static gboolean refuse(const GluePlan *plan, GError **error)
{
    if (plan->reason == GLUE_RECEIPT_FAULT) {
        g_propagate_error(error, g_error_copy(plan->fault));
        return FALSE;
    }
    return glue_fail(error, GLUE_ERROR_REFUSED, "%s", plan->text);
}

/* Commits, and replies with the answer as it then stands. */
static gboolean finish(GlueCall *call, GlueLedger *ledger, gint64 id, GError **error)
{
    g_auto(GlueAnswer) answer = {0};

    glue_answer_load(ledger, id, &answer);
    json_object_set_object_member(call->result, "answer",
                                  answer.id != 0 ? glue_answer_describe(&answer) : NULL);
    return glue_ledger_finish(ledger, error);
}

/* Another process may have answered since the plan was made. Then its answer stands. */
static gboolean answer_once(GlueCall *call, const GluePlan *plan,
                            const GlueOutgoingReceipt *receipt, GError **error)
{
    g_autoptr(GlueLedger) ledger = glue_ledger_open(call->session, GLUE_LEDGER_WRITE, error);
    g_auto(GlueAnswer) earlier = {0};

    if (ledger == NULL)
        return FALSE;
    glue_answer_find(ledger, plan->keys, &earlier);
    return finish(call, ledger,
                  earlier.id != 0 ? earlier.id : glue_answer_add(ledger, plan->keys, receipt),
                  error);
}

static GBytes *make_mail(GluePlan *plan, const EssMessage *original, GError **error)
{
    /* The plan took the first certificate that would do, so as not to ask for a password. */
    g_autoptr(EssCertificate) signer = plan->signer_was_named
                                           ? ess_certificate_ref(plan->signer)
                                           : ess_certificate_find(plan->from, ESS_USE_SIGN, error);

    if (signer == NULL)
        return NULL;
    if (plan->encrypt_to != NULL) {
        /* So that a copy which the user keeps can be read. */
        EssCertificate *own = ess_certificate_find(plan->from, ESS_USE_ENCRYPT, NULL);

        if (own != NULL)
            g_ptr_array_add(plan->encrypt_to, own);
    }
    return ess_receipt_mail_new(original, plan->duty, plan->from, signer, plan->encrypt_to, error);
}

/* Consent to an encrypted receipt does not cover one in clear. */
static gboolean has_consent(const GluePlan *plan, JsonObject *arguments)
{
    return glue_json_get_boolean(arguments, "consent") &&
           (plan->encrypt_to != NULL || !glue_json_get_boolean(arguments, "encrypt"));
}

gboolean glue_receipt_make(GlueCall *call, GError **error)
{
    g_autoptr(GlueReading) reading = glue_read(call->session, call->data, ESS_READ_DEFAULT);
    g_autoptr(GluePlan) plan = plan_for(call, reading, error);

    if (plan == NULL)
        return FALSE;
    if (plan->reason == GLUE_RECEIPT_FAULT)
        return refuse(plan, error);
    glue_plan_describe(plan, call->result);
    if (plan->action == GLUE_ACTION_NONE ||
        (plan->action == GLUE_ACTION_ASK && !has_consent(plan, call->arguments)))
        return TRUE;

    g_autoptr(GBytes) mail = make_mail(plan, reading->message, error);
    GlueOutgoingReceipt receipt = {plan->from, plan->duty->to, plan->encrypt_to != NULL, mail,
                                   plan->duty->requesters->pdata[0]};

    return mail != NULL && answer_once(call, plan, &receipt, error);
}

static gboolean withdraw(GlueCall *call, gint64 id, GError **error)
{
    gboolean held = FALSE;

    if (!glue_hold_take(call->session, id, &held, error))
        return FALSE;
    if (!held)
        return glue_fail(error, GLUE_ERROR_REFUSED, _("The receipt is being sent at this moment."));

    g_autoptr(GlueLedger) ledger = glue_ledger_open(call->session, GLUE_LEDGER_WRITE, error);

    if (ledger != NULL)
        glue_answer_close(ledger, id, GLUE_ANSWER_DECLINED);

    gboolean done = ledger != NULL && finish(call, ledger, id, error);

    glue_hold_release(call->session, id);
    return done;
}

gboolean glue_receipt_decline(GlueCall *call, GError **error)
{
    g_autoptr(GlueReading) reading = glue_read(call->session, call->data, ESS_READ_DEFAULT);
    g_autoptr(GluePlan) plan = plan_for(call, reading, error);

    if (plan == NULL)
        return FALSE;
    if (plan->reason == GLUE_RECEIPT_ANSWERED && plan->answer.state == GLUE_ANSWER_QUEUED)
        return withdraw(call, plan->answer.id, error);
    if (plan->action == GLUE_ACTION_NONE)
        return refuse(plan, error);
    return answer_once(call, plan, NULL, error);
}

gboolean glue_receipt_outbox(GlueCall *call, GError **error)
{
    g_autoptr(GlueLedger) ledger = glue_ledger_open(call->session, GLUE_LEDGER_READ, error);

    if (ledger == NULL)
        return FALSE;
    glue_answer_list_queued(ledger, glue_json_add_array(call->result, "queued"));
    return finish(call, ledger, glue_json_get_int(call->arguments, "id", 0), error);
}

gboolean glue_receipt_take(GlueCall *call, GError **error)
{
    gint64 id = glue_json_get_int(call->arguments, "id", 0);
    gboolean held = FALSE;

    /* First the hold, then the state: whoever held it before may have delivered it. */
    if (!glue_hold_take(call->session, id, &held, error))
        return FALSE;

    g_autoptr(GlueLedger) ledger = glue_ledger_open(call->session, GLUE_LEDGER_READ, error);

    if (ledger != NULL && held)
        call->output = glue_answer_dup_queued(ledger, id, call->result);

    gboolean done = ledger != NULL && finish(call, ledger, id, error);

    json_object_set_boolean_member(call->result, "taken", call->output != NULL);
    if (held && (!done || call->output == NULL))
        glue_hold_release(call->session, id);
    return done;
}

gboolean glue_receipt_settle(GlueCall *call, GError **error)
{
    gint64 id = glue_json_get_int(call->arguments, "id", 0);
    g_auto(GStrv) delivered = glue_json_dup_strv(call->arguments, "delivered");
    gboolean revoked = glue_json_get_boolean(call->arguments, "revoked");
    gboolean changed = revoked || delivered[0] != NULL;
    g_autoptr(GlueLedger) ledger =
        glue_ledger_open(call->session, changed ? GLUE_LEDGER_WRITE : GLUE_LEDGER_READ, error);

    if (ledger != NULL && revoked)
        glue_answer_close(ledger, id, GLUE_ANSWER_REVOKED);
    else if (ledger != NULL && changed)
        glue_answer_note_delivery(ledger, id, delivered);

    gboolean done = ledger != NULL && finish(call, ledger, id, error);

    /* A delivery that could not be noted stays held, so that nobody repeats it meanwhile. */
    if (done || !changed)
        glue_hold_release(call->session, id);
    return done;
}
