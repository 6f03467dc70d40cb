#include "ui-glue/read/report.h"

#include "ui-glue/read/explain.h"
#include "ui-glue/receipts/receipts.h"

typedef struct {
    const char *language;
    gboolean accept_weak;
    gboolean may_add_translator;
} View;

static const struct {
    const char *name;
    const char *text;
} statuses[] = {
    [ESS_SIGNER_INVALID] = {"invalid", N_("The signature is not valid.")},
    [ESS_SIGNER_UNSUPPORTED] = {"unsupported", N_("The signature cannot be checked.")},
    [ESS_SIGNER_UNTRUSTED] = {"untrusted", N_("The signer is not trusted.")},
    [ESS_SIGNER_WEAK] = {"weak", N_("The signature is too weak to rely on.")},
    [ESS_SIGNER_EXPIRED] = {"expired", N_("The signature was valid when it was made.")},
    [ESS_SIGNER_VALID] = {"valid", N_("The signature is valid.")},
};

static const char *const layer_names[] = {
    [ESS_LAYER_SIGNED] = "signed",
    [ESS_LAYER_ENVELOPED] = "enveloped",
    [ESS_LAYER_AUTH_ENVELOPED] = "auth-enveloped",
    [ESS_LAYER_ENCRYPTED] = "encrypted",
    [ESS_LAYER_DIGESTED] = "digested",
    [ESS_LAYER_AUTHENTICATED] = "authenticated",
};

static void fill_certificate(JsonObject *object, EssCertificate *certificate)
{
    gboolean known = certificate != NULL;
    g_auto(GStrv) addresses = known ? ess_certificate_dup_addresses(certificate) : NULL;

    glue_report_text(object, "email", known ? addresses[0] : NULL);
    glue_report_text(object, "subject", known ? ess_certificate_get_subject(certificate) : NULL);
    glue_report_text(object, "issuer", known ? ess_certificate_get_issuer(certificate) : NULL);
    glue_json_take_string(object, "fingerprint",
                          known ? ess_certificate_dup_fingerprint(certificate) : NULL);
}

static void fill_signers(JsonArray *array, const GPtrArray *signers, const EssLayer *layer,
                         const View *view)
{
    for (guint i = 0; i < signers->len; i++) {
        const EssSigner *signer = signers->pdata[i];
        EssSignerStatus status = ess_signer_get_status(signer);
        JsonObject *object = glue_json_append_object(array);

        fill_certificate(object, ess_signer_get_certificate(signer));
        glue_json_set_string(object, "status", statuses[status].name);
        glue_json_take_string(
            object, "status_text",
            g_strjoin(" ", _(statuses[status].text), ess_signer_get_problem(signer), NULL));
        json_object_set_boolean_member(object, "verified",
                                       ess_signer_is_verified(signer, view->accept_weak));
        glue_report_time(object, "signing_time", ess_signer_get_signing_time(signer));
        glue_report_attributes(object, ess_signer_get_attributes(signer),
                               ess_signer_is_verified(signer, view->accept_weak) ? layer : NULL);
        fill_signers(glue_json_add_array(object, "countersigners"),
                     ess_signer_get_countersigners(signer), layer, view);
    }
}

static JsonObject *set_label(JsonObject *parent, const GlueLabel *label, const View *view)
{
    if (label == NULL) {
        json_object_set_null_member(parent, "label");
        return NULL;
    }

    JsonObject *object = glue_json_add_object(parent, "label");
    g_autoptr(EssMarking) marking = ess_marking_new(label->policy, label->label, view->language);
    g_autoptr(GBytes) der = ess_label_encode(label->label);
    const EssClass *class_ = ess_policy_get_label_class(label->policy, label->label);

    glue_json_set_string(object, "marking", marking->text);
    glue_json_set_string(object, "color", marking->color);
    glue_json_set_string(object, "text_color", marking->text_color);
    glue_json_set_string(object, "policy", ess_policy_get_oid(label->policy));
    glue_json_set_string(object, "policy_name", ess_policy_get_name(label->policy));
    glue_json_set_string(object, "class", class_ != NULL ? class_->name : NULL);
    glue_json_set_string(object, "privacy_mark", marking->privacy_mark);
    glue_json_set_bytes(object, "der", der);
    json_object_set_boolean_member(object, "passed", label->passed);
    json_object_set_null_member(object, "translated");
    if (label->translator != NULL) {
        JsonObject *translated = glue_json_add_object(object, "translated");

        glue_json_set_string(translated, "from_policy", ess_label_get_policy(label->original));
        glue_json_take_string(translated, "by", glue_certificate_dup_name(label->translator));
    }
    return object;
}

static void set_marking(JsonObject *report, const GlueVerdict *verdict, const View *view)
{
    const GlueLabel *label = glue_verdict_get_label(verdict);
    JsonObject *object = set_label(report, label, view);

    glue_json_set_string(report, "marking", glue_json_get_string(object, "marking"));
    if (object != NULL)
        glue_json_set_string(object, "scope",
                             g_ptr_array_find(verdict->labels, label, NULL) ? "message" : "part");
}

static void set_layers(JsonObject *report, const EssMessage *message, const GlueVerdict *verdict,
                       const View *view)
{
    const GPtrArray *layers = ess_message_get_layers(message);
    JsonArray *array = glue_json_add_array(report, "layers");

    for (guint i = 0; i < layers->len; i++) {
        const EssLayer *layer = layers->pdata[i];
        JsonObject *object = glue_json_append_object(array);

        glue_json_set_string(object, "type", layer_names[ess_layer_get_type(layer)]);
        glue_json_set_string(object, "content_type", ess_layer_get_content_type(layer));
        fill_signers(glue_json_add_array(object, "signers"), ess_layer_get_signers(layer), layer,
                     view);
        json_object_set_int_member(object, "certificates", ess_layer_get_certificates(layer)->len);
        set_label(object, glue_verdict_get_layer_label(verdict, i), view);
        glue_report_attributes(object, ess_layer_get_attributes(layer), NULL);
    }
}

static void set_findings(JsonObject *report, const GlueVerdict *verdict)
{
    JsonArray *reasons = glue_json_add_array(report, "reasons");
    JsonArray *explanations = glue_json_add_array(report, "explanations");

    for (guint i = 0; i < verdict->findings->len; i++) {
        const GlueFinding *finding = verdict->findings->pdata[i];
        JsonObject *object = glue_json_append_object(explanations);

        json_array_add_string_element(reasons, glue_reason_name(finding->reason));
        glue_json_set_string(object, "reason", glue_reason_name(finding->reason));
        glue_json_set_string(object, "access", glue_access_name(finding->access));
        glue_json_take_string(object, "text", glue_finding_dup_text(finding));
        glue_json_take_string(object, "advice", glue_finding_dup_advice(finding, verdict));
    }
}

/* The lists in the outermost verified history, as far as their names are known. */
static void set_via(JsonObject *report, const EssMessage *message, const View *view)
{
    const GPtrArray *layers = ess_message_get_layers(message);
    JsonArray *via = glue_json_add_array(report, "via");

    for (guint i = 0; i < layers->len; i++) {
        const GPtrArray *signers = ess_layer_get_signers(layers->pdata[i]);

        for (guint k = 0; k < signers->len; k++) {
            const GPtrArray *history =
                ess_attributes_get_history(ess_signer_get_attributes(signers->pdata[k]));

            if (history == NULL || !ess_signer_is_verified(signers->pdata[k], view->accept_weak))
                continue;
            for (guint n = 0; n < history->len; n++) {
                g_autofree char *name =
                    glue_report_dup_list_name(history->pdata[n], layers->pdata[i]);

                if (name != NULL)
                    json_array_add_string_element(via, name);
            }
            return;
        }
    }
}

static void set_offer(JsonObject *report, const GlueOffer *offer, const View *view)
{
    json_object_set_null_member(report, "translator");
    if (offer->certificate == NULL)
        return;

    JsonObject *object = glue_json_add_object(report, "translator");
    g_autoptr(GBytes) der = ess_certificate_dup_der(offer->certificate);

    fill_certificate(object, offer->certificate);
    glue_json_set_bytes(object, "certificate", der);
    glue_json_set_string(object, "from", offer->from_oid);
    glue_json_set_string(object, "to", offer->to_oid);
    json_object_set_boolean_member(object, "locked", !view->may_add_translator);
}

static const char *name_withheld(const EssMessage *message, const GlueVerdict *verdict)
{
    gboolean all = verdict->own_access == GLUE_ACCESS_DENY;

    for (guint i = 0; i < verdict->parts->len; i++)
        all |= ((const GlueVerdict *)verdict->parts->pdata[i])->access == GLUE_ACCESS_DENY &&
               !ess_message_is_separable(ess_message_get_parts(message)->pdata[i]);
    return all ? "all" : verdict->access == GLUE_ACCESS_DENY ? "parts" : NULL;
}

static void fill_message(JsonObject *report, const EssMessage *message, const GlueVerdict *verdict,
                         const View *view)
{
    const GPtrArray *parts = ess_message_get_parts(message);

    glue_json_set_string(report, "access", glue_access_name(verdict->access));
    set_findings(report, verdict);
    set_marking(report, verdict, view);
    glue_report_text(report, "author", verdict->author_address);
    set_via(report, message, view);
    glue_json_set_string(report, "withheld", name_withheld(message, verdict));
    json_object_set_boolean_member(report, "encrypted", ess_message_is_encrypted(message));
    json_object_set_boolean_member(report, "complete",
                                   !ess_message_is_shut(message) &&
                                       ess_message_get_error(message) == NULL);
    set_offer(report, &verdict->offer, view);
    set_layers(report, message, verdict, view);

    JsonArray *array = glue_json_add_array(report, "parts");
    for (guint i = 0; i < verdict->parts->len; i++) {
        JsonObject *object = glue_json_append_object(array);

        fill_message(object, parts->pdata[i], verdict->parts->pdata[i], view);
        json_object_set_boolean_member(object, "attached",
                                       ess_message_is_attached(parts->pdata[i]));
    }
}

void glue_report_fill(JsonObject *report, EssmailSession *session, const GlueReading *reading,
                      JsonObject *context)
{
    GlueProfile *profile = glue_profile_get(session, NULL);
    View view = {glue_session_get_language(session),
                 profile != NULL && glue_profile_get_settings(profile)->accept_weak,
                 profile != NULL && glue_profile_may_add_translator(profile)};

    fill_message(report, reading->message, reading->verdict, &view);
    json_object_set_object_member(report, "receipt",
                                  glue_receipt_report(session, reading, context));
}
