#include "ui-glue/compose/check.h"

#include "ui-glue/compose/compose.h"

static void stop_for(GlueFindings *findings, GError *problem)
{
    g_ptr_array_add(findings->problems, problem);
}

void glue_findings_warn(GlueFindings *findings, const char *kind, const char *format, ...)
{
    JsonObject *warning = glue_json_append_object(findings->warnings);
    va_list arguments;

    va_start(arguments, format);
    glue_json_set_string(warning, "kind", kind);
    glue_json_take_string(warning, "text", g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

/* ---- Certificates --------------------------------------------------------------------------- */

static EssCertificate *dup_valid(GBytes *der, const char *address, EssKeyUse use, GError **error)
{
    g_autoptr(EssCertificate) certificate = ess_certificate_parse(der, error);

    if (certificate == NULL || !ess_certificate_validate(certificate, use, error)) {
        g_prefix_error(error, _("The certificate for %s cannot be used. "), address);
        return NULL;
    }
    return g_steal_pointer(&certificate);
}

EssCertificate *glue_send_plan_dup_own_certificate(const GlueSendPlan *plan, EssKeyUse use,
                                                   GError **error)
{
    JsonObject *chosen = glue_json_get_object(plan->arguments, "certificates");

    if (chosen == NULL)
        return ess_certificate_find(plan->from, use, error);

    g_autoptr(GBytes) der =
        glue_json_dup_bytes(chosen, use == ESS_USE_SIGN ? "signing" : "encryption");
    if (der != NULL)
        return dup_valid(der, plan->from, use, error);
    g_set_error(error, ESS_ERROR, ESS_ERROR_CERTIFICATE,
                use == ESS_USE_SIGN
                    ? _("%s has no S/MIME certificate for signing. Choose one in Account Settings, "
                        "under End-To-End Encryption.")
                    : _("%s has no S/MIME certificate for encryption. Choose one in Account "
                        "Settings, under End-To-End Encryption."),
                plan->from);
    return NULL;
}

/* A host's choice is final, since it may know of a revocation that the database does not. */
static EssCertificate *dup_certificate_of(const GlueSendPlan *plan, const char *address,
                                          GError **error)
{
    JsonObject *chosen = glue_json_get_object(plan->arguments, "certificates");

    if (chosen == NULL)
        return ess_certificate_find(address, ESS_USE_ENCRYPT, error);

    g_autofree char *key = g_ascii_strdown(address, -1);
    g_autoptr(GBytes) der = glue_json_dup_bytes(glue_json_get_object(chosen, "recipients"), key);
    if (der != NULL)
        return dup_valid(der, address, ESS_USE_ENCRYPT, error);
    g_set_error(error, ESS_ERROR, ESS_ERROR_CERTIFICATE,
                _("There is no valid certificate to encrypt for %s. Ask them for a signed message, "
                  "or remove them."),
                address);
    return NULL;
}

static void add_reader(GlueFindings *findings, EssCertificate *certificate, GError *problem)
{
    if (certificate == NULL || !ess_recipients_add_certificate(findings->readers, certificate,
                                                               ESS_RECIPIENT_DEFAULT, &problem))
        stop_for(findings, problem);
}

static void check_own_keys(const GlueSendPlan *plan, GlueFindings *findings)
{
    GError *problem = NULL;

    findings->signer = glue_send_plan_dup_own_certificate(plan, ESS_USE_SIGN, &problem);
    if (findings->signer == NULL)
        stop_for(findings, g_steal_pointer(&problem));
    else if (!ess_certificate_has_address(findings->signer, plan->from))
        glue_findings_warn(findings, "sender",
                           _("Your signing certificate is not for %s, so readers will be warned."),
                           plan->from);
    if (plan->encrypt) {
        g_autoptr(EssCertificate) own =
            glue_send_plan_dup_own_certificate(plan, ESS_USE_ENCRYPT, &problem);

        add_reader(findings, own, problem);
    }
}

/* ---- Labels --------------------------------------------------------------------------------- */

gboolean glue_check_label(const GlueChoice *label, EssLabelAge age, const EssClearance *clearance,
                          GError **error)
{
    g_autofree char *cause = NULL;

    if (!ess_policy_validate(label->policy, label->label, age, error))
        return FALSE;
    return clearance == NULL ||
           ess_policy_decide(label->policy, label->label, clearance, &cause) ==
               ESS_DECISION_ALLOW ||
           glue_fail(error, GLUE_ERROR_REFUSED, _("You are not cleared for %s. %s"),
                     label->marking->text, cause);
}

static gboolean check_own_label(const GlueSendPlan *plan, const GlueChoice *label,
                                GlueFindings *findings, GError **error)
{
    gboolean is_inherited = glue_choice_list_has(plan->inherited, label->label);
    GlueProfile *profile = glue_profile_get(plan->session, error);
    g_autoptr(EssClearance) clearance = NULL;

    if (profile == NULL)
        return FALSE;
    /* A label that was let through with a warning can only be passed on as it came. */
    if (label->policy == NULL)
        return is_inherited ||
               glue_fail(error, GLUE_ERROR_BAD_INPUT,
                         _("The policy %s is not installed. Install it, or choose another label."),
                         ess_label_get_policy(label->label));
    if (!glue_profile_dup_clearance(profile, ess_policy_get_oid(label->policy), &clearance, error))
        return FALSE;
    if (clearance == NULL && label == plan->label)
        glue_findings_warn(findings, "no-clearance",
                           _("You have no clearance under %s, so your own copy will be withheld "
                             "from you."),
                           ess_policy_get_name(label->policy));
    return glue_check_label(label, is_inherited ? ESS_LABEL_EXISTING : ESS_LABEL_NEW, clearance,
                            error);
}

/* Sets `is_known` if there is a clearance to judge by. */
static gboolean check_reader(const GlueSendPlan *plan, const GlueChoice *label, const char *address,
                             EssCertificate *certificate, gboolean *is_known, GError **error)
{
    if (label == NULL || label->policy == NULL)
        return TRUE;

    GlueProfile *profile = glue_profile_get(plan->session, error);
    g_autoptr(EssClearance) clearance = NULL;
    g_autofree char *cause = NULL;

    if (profile == NULL ||
        !glue_profile_dup_clearance_of(profile, address, certificate,
                                       ess_policy_get_oid(label->policy), &clearance, error))
        return FALSE;
    if (clearance == NULL)
        return TRUE;
    *is_known = TRUE;
    return ess_policy_decide(label->policy, label->label, clearance, &cause) ==
               ESS_DECISION_ALLOW ||
           glue_fail(error, GLUE_ERROR_REFUSED, _("%s is not cleared for %s. %s"), address,
                     label->marking->text, cause);
}

/* Someone with no known clearance under the label's policy may be reading an equivalent. */
static gboolean check_clearance(const GlueSendPlan *plan, const char *address,
                                EssCertificate *certificate, GError **error)
{
    gboolean is_known = FALSE;

    if (!check_reader(plan, plan->label, address, certificate, &is_known, error))
        return FALSE;
    for (guint i = 0; !is_known && i < plan->equivalents->len; i++) {
        if (!check_reader(plan, plan->equivalents->pdata[i], address, certificate, &is_known,
                          error))
            return FALSE;
    }
    return check_reader(plan, plan->outer_label, address, certificate, &is_known, error);
}

gboolean glue_check_attached(const GlueSendPlan *plan, const GlueChoice *label, GError **error)
{
    gboolean is_known = FALSE;

    for (gsize i = 0; plan->recipients[i] != NULL; i++) {
        if (!check_reader(plan, label, plan->recipients[i], NULL, &is_known, error))
            return FALSE;
    }
    return TRUE;
}

static void check_labels(const GlueSendPlan *plan, GlueFindings *findings)
{
    const GlueChoice *const labels[] = {plan->label, plan->outer_label};
    /* Damaged settings must not stop ordinary mail. */
    GlueProfile *profile = glue_profile_get(plan->session, NULL);
    GError *problem = NULL;

    if (plan->label == NULL && profile != NULL && glue_profile_get_settings(profile)->require_label)
        stop_for(findings, g_error_new_literal(GLUE_ERROR, GLUE_ERROR_REFUSED,
                                               _("Every message needs a label. Choose one.")));
    for (gsize i = 0; i < G_N_ELEMENTS(labels); i++) {
        if (labels[i] != NULL && !check_own_label(plan, labels[i], findings, &problem))
            stop_for(findings, g_steal_pointer(&problem));
    }
    for (guint i = 0; findings->lowered == NULL && i < plan->inherited->len; i++) {
        const GlueChoice *original = plan->inherited->pdata[i];

        if (plan->label == NULL)
            findings->lowered =
                g_strdup_printf(_("This message has no label, but draws on mail labelled %s."),
                                original->marking->text);
        else if (glue_choice_is_lower(plan->label, original))
            findings->lowered = g_strdup_printf(
                _("This message draws on mail labelled %s, and its label %s protects less."),
                original->marking->text, plan->label->marking->text);
    }
}

/* ---- The whole plan ------------------------------------------------------------------------- */

static void check_recipients(const GlueSendPlan *plan, gboolean needs_keys, GlueFindings *findings)
{
    if (needs_keys && plan->recipients[0] == NULL)
        stop_for(findings, g_error_new_literal(GLUE_ERROR, GLUE_ERROR_BAD_INPUT,
                                               _("There is nobody to encrypt for. Give the "
                                                 "message a To or Cc address.")));
    for (gsize i = 0; plan->recipients[i] != NULL; i++) {
        GError *problem = NULL;
        g_autoptr(EssCertificate) certificate = NULL;

        if (needs_keys) {
            certificate = dup_certificate_of(plan, plan->recipients[i], &problem);
            add_reader(findings, certificate, g_steal_pointer(&problem));
        }
        if (!check_clearance(plan, plan->recipients[i], certificate, &problem))
            stop_for(findings, problem);
    }
}

static void check_exposure(const GlueSendPlan *plan, GlueFindings *findings)
{
    if (glue_choice_is_sensitive(plan->label) && !plan->encrypt)
        glue_findings_warn(findings, "in-clear",
                           _("This message is labelled %s but is not encrypted. Anyone who gets "
                             "hold of it can read it."),
                           plan->label->marking->text);
    if (glue_choice_is_sensitive(plan->label) &&
        glue_json_get_boolean(plan->arguments, "linked_attachments"))
        glue_findings_warn(findings, "links",
                           _("Attachments that are sent as links get neither the label nor "
                             "encryption."));
    if (plan->encrypt && plan->blind[0] != NULL)
        glue_findings_warn(findings, "bcc",
                           _("Encrypted mail names the certificate of everyone who can open it, so "
                             "all recipients can find out who is in Bcc."));
    for (gsize i = 0; plan->receipt_list[i] != NULL; i++) {
        const char *address = plan->receipt_list[i];

        if (glue_addresses_have(plan->blind, address))
            glue_findings_warn(findings, "receipt-list",
                               _("%s is in Bcc, but all recipients can see that address in the "
                                 "receipt request."),
                               address);
    }
}

GlueFindings *glue_check_plan(const GlueSendPlan *plan, gboolean seals, GlueCheckStage stage)
{
    GlueFindings *findings = g_new0(GlueFindings, 1);

    findings->problems = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free);
    findings->warnings = json_array_new();
    findings->readers = ess_recipients_new();
    check_labels(plan, findings);
    if (!seals)
        return findings;

    if (glue_json_get_boolean(plan->arguments, "openpgp"))
        stop_for(findings, g_error_new_literal(GLUE_ERROR, GLUE_ERROR_REFUSED,
                                               _("Labels, signed receipts and triple wrapping need "
                                                 "S/MIME, but OpenPGP is selected.")));
    if (stage == GLUE_CHECK_SENDING)
        check_own_keys(plan, findings);
    check_recipients(plan, stage == GLUE_CHECK_SENDING && plan->encrypt, findings);
    check_exposure(plan, findings);
    return findings;
}

void glue_findings_free(GlueFindings *findings)
{
    g_ptr_array_unref(findings->problems);
    json_array_unref(findings->warnings);
    g_free(findings->lowered);
    g_clear_pointer(&findings->signer, ess_certificate_unref);
    ess_recipients_free(findings->readers);
    g_free(findings);
}

/* Whether a draft has anything to remember, be it only that the default label was taken off. */
static gboolean has_draft_state(GlueCall *call, JsonObject *options)
{
    if (glue_options_need_sealing(options) ||
        glue_json_length(glue_json_get_array(options, "inherited")) > 0)
        return TRUE;
    if (glue_json_get_boolean(call->arguments, "openpgp"))
        return FALSE;

    const char *from = glue_json_get_string(call->arguments, "from");
    g_autoptr(JsonObject) defaults =
        from != NULL ? glue_compose_dup_defaults(call->session, from, NULL, NULL) : NULL;
    return glue_options_need_sealing(defaults) ||
           glue_json_get_object(options, "reference") != NULL;
}

gboolean glue_compose_check(GlueCall *call, G_GNUC_UNUSED GError **error)
{
    JsonObject *options = glue_compose_get_options(call);
    gboolean seals =
        glue_options_need_sealing(options) || (glue_json_get_object(options, "reference") != NULL &&
                                               glue_json_get_boolean(options, "sign") &&
                                               !glue_json_get_boolean(call->arguments, "openpgp"));
    gboolean is_sending = glue_json_get_boolean(call->arguments, "sending");
    g_autoptr(GError) fault = NULL;
    g_autoptr(GlueSendPlan) plan = glue_send_plan_new(call, &fault);
    g_autoptr(GlueFindings) findings =
        plan ? glue_check_plan(plan, seals, is_sending ? GLUE_CHECK_SENDING : GLUE_CHECK_EDITING)
             : NULL;
    JsonArray *problems = glue_json_add_array(call->result, "problems");

    json_object_set_boolean_member(call->result, "complete", plan != NULL);
    json_object_set_boolean_member(call->result, "seals", seals);
    json_object_set_boolean_member(call->result, "needs_smime", glue_options_need_sealing(options));
    json_object_set_boolean_member(call->result, "keeps_draft", has_draft_state(call, options));
    json_object_set_boolean_member(
        call->result, "wants_encryption",
        plan != NULL && (plan->triple_wrap || glue_choice_is_sensitive(plan->label)));
    glue_json_set_string(call->result, "lowered", findings != NULL ? findings->lowered : NULL);
    json_object_set_array_member(call->result, "warnings",
                                 findings ? json_array_ref(findings->warnings) : json_array_new());
    if (findings == NULL)
        json_array_add_string_element(problems, fault->message);
    for (guint i = 0; findings != NULL && i < findings->problems->len; i++)
        json_array_add_string_element(problems, ((GError *)findings->problems->pdata[i])->message);
    return TRUE;
}
