#include "ui-glue/receipts/plan.h"

#include "ui-glue/receipts/people.h"

gboolean glue_receipts_accept_weak(EssmailSession *session)
{
    GlueProfile *profile = glue_profile_get(session, NULL);

    return profile != NULL && glue_profile_get_settings(profile)->accept_weak;
}

/* ---- As whom to answer ---------------------------------------------------------------------- */

/* The host's choice first, then the addressees, then any address that the user holds a key for. */
static GStrv dup_candidates(const EssMessage *message, const GPtrArray *own, JsonObject *context)
{
    static const char *const headers[] = {"To", "Cc", "Delivered-To"};
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    const char *identity = glue_json_get_string(context, "identity");

    if (identity != NULL)
        g_strv_builder_add(builder, identity);
    for (gsize i = 0; i < G_N_ELEMENTS(headers); i++) {
        g_auto(GStrv) addresses = ess_message_dup_addresses(message, headers[i]);

        g_strv_builder_addv(builder, (const char **)addresses);
    }
    for (guint i = 0; i < own->len; i++) {
        g_auto(GStrv) addresses = ess_certificate_dup_addresses(own->pdata[i]);

        g_strv_builder_addv(builder, (const char **)addresses);
    }
    return g_strv_builder_end(builder);
}

/* Whether to try this pair. A host that lists its identities can send from no other address. */
static gboolean may_answer_as(EssCertificate *certificate, const char *address, JsonObject *context)
{
    JsonObject *identities = glue_json_get_object(context, "identities");

    if (!ess_certificate_has_address(certificate, address))
        return FALSE;
    if (identities != NULL && !json_object_has_member(identities, address))
        return FALSE;
    return ess_certificate_validate(certificate, ESS_USE_SIGN, NULL);
}

static gboolean is_named(EssCertificate *certificate, const char *address, JsonObject *context)
{
    const char *named = glue_json_get_string(glue_json_get_object(context, "identities"), address);
    g_autofree char *fingerprint = named ? ess_certificate_dup_fingerprint(certificate) : NULL;

    return named != NULL && g_str_equal(named, fingerprint);
}

static void consider(GluePlan *plan, const EssMessage *message, EssCertificate *certificate,
                     const char *address, gboolean named)
{
    g_autoptr(EssReceiptDuty) duty = ess_receipt_duty_new(message, certificate, plan->accept_weak);

    if (duty->ruling != ESS_RECEIPT_DUE)
        return;
    ess_receipt_duty_free(plan->duty);
    plan->duty = g_steal_pointer(&duty);
    g_clear_pointer(&plan->signer, ess_certificate_unref);
    plan->signer = ess_certificate_ref(certificate);
    g_free(plan->from);
    plan->from = g_strdup(address);
    plan->signer_was_named = named;
}

static void choose_signer(GluePlan *plan, const EssMessage *message, const GPtrArray *own,
                          JsonObject *context)
{
    g_auto(GStrv) candidates = dup_candidates(message, own, context);
    g_autoptr(GHashTable) tried = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (char **candidate = candidates; *candidate != NULL && plan->signer == NULL; candidate++) {
        g_autofree char *address = g_ascii_strdown(*candidate, -1);

        if (!g_hash_table_add(tried, g_strdup(address)))
            continue;
        for (guint i = 0; i < own->len; i++) {
            if (!may_answer_as(own->pdata[i], address, context))
                continue;

            gboolean named = is_named(own->pdata[i], address, context);

            if (named || plan->signer == NULL)
                consider(plan, message, own->pdata[i], address, named);
        }
    }
}

/* A user who is on the request's list but cannot sign is told so, not that others were asked. */
static void rule_without_signer(GluePlan *plan, const EssMessage *message, const GPtrArray *own)
{
    for (guint i = 0; i < own->len && plan->duty->ruling == ESS_RECEIPT_NOT_LISTED; i++) {
        ess_receipt_duty_free(plan->duty);
        plan->duty = ess_receipt_duty_new(message, own->pdata[i], plan->accept_weak);
    }
}

/* ---- To whom -------------------------------------------------------------------------------- */

/* One that came with the message is what its owner uses now, so it goes before a stored one. */
static EssCertificate *find_for_encryption(const EssMessage *message, const char *address)
{
    const GPtrArray *carried = ess_layer_get_certificates(ess_message_get_inner_signature(message));

    for (guint i = 0; i < carried->len; i++) {
        if (ess_certificate_has_address(carried->pdata[i], address) &&
            ess_certificate_validate(carried->pdata[i], ESS_USE_ENCRYPT, NULL))
            return ess_certificate_ref(carried->pdata[i]);
    }
    return ess_certificate_find(address, ESS_USE_ENCRYPT, NULL);
}

static GPtrArray *find_all_for_encryption(const EssMessage *message, char **addresses)
{
    g_autoptr(GPtrArray) found =
        g_ptr_array_new_with_free_func((GDestroyNotify)ess_certificate_unref);

    for (char **address = addresses; *address != NULL; address++) {
        EssCertificate *certificate = find_for_encryption(message, *address);

        if (certificate == NULL)
            return NULL;
        g_ptr_array_add(found, certificate);
    }
    return g_steal_pointer(&found);
}

static gboolean has_other_address(const EssReceiptDuty *duty)
{
    EssCertificate *requester = ess_signer_get_certificate(duty->requesters->pdata[0]);

    for (char **address = duty->to; *address != NULL; address++) {
        if (!ess_certificate_has_address(requester, *address))
            return TRUE;
    }
    return FALSE;
}

/* ---- Earlier answers ------------------------------------------------------------------------ */

/*
 * Only what is signed tells one request from another: anybody can change headers, outer layers and
 * an ECDSA signature. The signer's name is in it so that nobody can use up another's request.
 * Ledgers hold these keys, so the recipe must never change.
 */
static GBytes *make_key(const EssSigner *requester)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    GBytes *attributes = ess_signer_get_msg_sig_digest(requester);
    EssCertificate *certificate = ess_signer_get_certificate(requester);
    g_auto(GStrv) addresses = ess_certificate_dup_addresses(certificate);
    const char *name = addresses[0] ? addresses[0] : ess_certificate_get_subject(certificate);
    guint8 key[32];
    gsize size = sizeof key;

    g_checksum_update(checksum, (const guchar *)name, (gssize)strlen(name) + 1);
    g_checksum_update(checksum, g_bytes_get_data(attributes, NULL),
                      (gssize)g_bytes_get_size(attributes));
    g_checksum_get_digest(checksum, key, &size);
    return g_bytes_new(key, size);
}

static void find_answer(GluePlan *plan, EssmailSession *session)
{
    for (guint i = 0; i < plan->duty->requesters->len; i++)
        g_ptr_array_add(plan->keys, make_key(plan->duty->requesters->pdata[i]));
    if (plan->keys->len == 0 || plan->fault != NULL)
        return;

    g_autoptr(GlueLedger) ledger = glue_ledger_open(session, GLUE_LEDGER_READ, &plan->fault);

    if (ledger != NULL) {
        glue_answer_find(ledger, plan->keys, &plan->answer);
        glue_ledger_finish(ledger, &plan->fault);
    }
}

/* ---- The plan ------------------------------------------------------------------------------- */

static gboolean is_own(const EssMessage *message, const GPtrArray *own, gboolean accept_weak)
{
    const EssLayer *inner = ess_message_get_inner_signature(message);
    const GPtrArray *signers = inner != NULL ? ess_layer_get_signers(inner) : NULL;

    for (guint i = 0; signers != NULL && i < signers->len; i++) {
        if (glue_signer_is_own(signers->pdata[i], own, accept_weak))
            return TRUE;
    }
    return FALSE;
}

static void gather(GluePlan *plan, GlueReceiptFacts *facts, EssmailSession *session,
                   const EssMessage *message, JsonObject *context)
{
    g_autoptr(GPtrArray) own = ess_certificate_list_own();

    facts->own = facts->own || is_own(message, own, plan->accept_weak);
    if (facts->own)
        return;
    if (plan->duty->ruling == ESS_RECEIPT_DUE || plan->duty->ruling == ESS_RECEIPT_NOT_LISTED)
        choose_signer(plan, message, own, context);
    rule_without_signer(plan, message, own);
    find_answer(plan, session);

    facts->answered = plan->answer.id != 0;
    facts->no_key = plan->signer == NULL;
    if (facts->answered || facts->no_key)
        return;
    if (ess_message_is_encrypted(message)) {
        plan->encrypt_to = find_all_for_encryption(message, plan->duty->to);
        facts->cannot_encrypt = plan->encrypt_to == NULL;
    }
    facts->other_address = has_other_address(plan->duty);
    facts->signer_not_valid =
        ess_signer_get_status(plan->duty->requesters->pdata[0]) != ESS_SIGNER_VALID;
}

static char *explain(const GluePlan *plan)
{
    const char *text = glue_receipt_reason_get_text(plan->reason, plan->duty->ruling);

    if (plan->reason == GLUE_RECEIPT_ANSWERED)
        return glue_answer_dup_text(&plan->answer);
    if (plan->reason == GLUE_RECEIPT_FAULT)
        return g_strjoin(" ", text, plan->fault->message, NULL);
    return g_strdup(text);
}

GluePlan *glue_plan_new(EssmailSession *session, const GlueReading *reading, JsonObject *context)
{
    GluePlan *plan = g_new0(GluePlan, 1);
    GlueProfile *profile = glue_profile_get(session, &plan->fault);
    GlueReceiptFacts facts = {
        .mode = profile ? glue_profile_get_settings(profile)->receipts : GLUE_RECEIPTS_ASK,
        .refused = reading->verdict->access == GLUE_ACCESS_DENY,
        .own = glue_json_get_boolean(context, "own"),
        .attached = glue_json_get_boolean(context, "attached"),
        .draft = glue_json_get_boolean(context, "draft"),
        .junk = glue_json_get_boolean(context, "junk"),
    };

    plan->accept_weak = glue_receipts_accept_weak(session);
    plan->keys = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    plan->duty = ess_receipt_duty_new(reading->message, NULL, plan->accept_weak);
    if (!facts.refused && plan->duty->ruling != ESS_RECEIPT_NOT_REQUESTED)
        gather(plan, &facts, session, reading->message, context);
    facts.ruling = plan->duty->ruling;
    facts.fault = plan->fault != NULL;

    plan->reason = glue_receipt_decide(&facts);
    plan->action = glue_receipt_reason_get_action(plan->reason);
    plan->text = explain(plan);
    return plan;
}

void glue_plan_free(GluePlan *plan)
{
    g_free(plan->text);
    ess_receipt_duty_free(plan->duty);
    g_free(plan->from);
    g_clear_pointer(&plan->signer, ess_certificate_unref);
    g_clear_pointer(&plan->encrypt_to, g_ptr_array_unref);
    g_ptr_array_unref(plan->keys);
    glue_answer_clear(&plan->answer);
    g_clear_error(&plan->fault);
    g_free(plan);
}

void glue_plan_describe(const GluePlan *plan, JsonObject *object)
{
    static const char *const actions[] = {
        [GLUE_ACTION_NONE] = "none", [GLUE_ACTION_ASK] = "ask", [GLUE_ACTION_SEND] = "send"};
    gboolean due = plan->action != GLUE_ACTION_NONE;

    glue_json_set_string(object, "action", actions[plan->action]);
    glue_json_set_strv(object, "to", due ? plan->duty->to : NULL);
    json_object_set_boolean_member(object, "encrypt", due && plan->encrypt_to != NULL);
    glue_json_set_string(object, "from", due ? plan->from : NULL);
    glue_json_set_string(object, "reason",
                         glue_receipt_reason_get_name(plan->reason, plan->duty->ruling));
    glue_json_set_string(object, "text", plan->text);
    if (plan->reason == GLUE_RECEIPT_ANSWERED)
        json_object_set_object_member(object, "answer", glue_answer_describe(&plan->answer));
    else
        json_object_set_null_member(object, "answer");
}
