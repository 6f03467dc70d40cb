/* Turning a message and its options into what is sent, or stored as a draft. */
#include "ui-glue/compose/check.h"
#include "ui-glue/compose/compose.h"
#include "ui-glue/receipts/receipts.h"

/* ---- Addresses ------------------------------------------------------------------------------ */

static gboolean append_addresses(JsonArray *array, const EssOutgoing *mail, const char *header,
                                 GError **error)
{
    g_auto(GStrv) addresses = ess_outgoing_dup_addresses(mail, header, error);

    for (gsize i = 0; addresses != NULL && addresses[i] != NULL; i++)
        json_array_add_string_element(array, addresses[i]);
    return addresses != NULL;
}

/* A host that delivers the mail gives the addresses that it will use. Else the headers do. */
static gboolean read_addresses(GlueCall *call, const EssOutgoing *mail, GError **error)
{
    if (glue_json_get_string(call->arguments, "from") != NULL)
        return TRUE;

    g_auto(GStrv) from = ess_outgoing_dup_addresses(mail, "From", error);
    if (from == NULL)
        return FALSE;
    if (g_strv_length(from) != 1)
        return glue_fail(error, GLUE_ERROR_BAD_INPUT,
                         _("The message needs a From header with one address, which chooses the "
                           "signing key."));
    glue_json_set_string(call->arguments, "from", from[0]);

    JsonArray *visible = glue_json_add_array(call->arguments, "to");
    return append_addresses(visible, mail, "To", error) &&
           append_addresses(visible, mail, "Cc", error) &&
           append_addresses(glue_json_add_array(call->arguments, "bcc"), mail, "Bcc", error);
}

/* Encryption is never among them: the caller asks for that. */
static gboolean apply_defaults(GlueCall *call, GError **error)
{
    JsonObject *options = glue_compose_get_options(call);
    g_autoptr(JsonObject) defaults = glue_compose_dup_defaults(
        call->session, glue_json_get_string(call->arguments, "from"), NULL, error);

    if (defaults == NULL)
        return FALSE;
    if (glue_json_get_object(options, "label") == NULL) {
        glue_compose_copy_member(options, defaults, "label");
        if (!json_object_has_member(options, "equivalents"))
            glue_compose_copy_member(options, defaults, "equivalents");
    }
    if (glue_json_get_object(options, "receipts") == NULL)
        glue_compose_copy_member(options, defaults, "receipts");
    if (glue_json_get_object(options, "outer_label") == NULL &&
        glue_json_get_boolean(options, "triple_wrap"))
        glue_compose_copy_member(options, defaults, "outer_label");
    if (!glue_json_get_boolean(options, "signing_certificate_v1"))
        glue_compose_copy_member(options, defaults, "signing_certificate_v1");
    return TRUE;
}

/* ---- Attributes ----------------------------------------------------------------------------- */

static gboolean add_receipt_request(EssAttributes *attributes, const GlueSendPlan *plan,
                                    EssCertificate *signer, GError **error)
{
    g_autoptr(GBytes) identifier = ess_content_identifier_new(signer, error);

    if (identifier == NULL)
        return FALSE;

    g_autoptr(GPtrArray) list = ess_names_list_new((const char *const *)plan->receipt_list);
    g_autoptr(GPtrArray) to = ess_names_list_new((const char *const *)plan->receipts_to);
    ess_attributes_set_receipt_request(attributes, identifier, plan->receipts_from, list, to);
    /* Section 2.7 has the request's identifier copied here, so that a reply can refer to it. */
    ess_attributes_set_content_identifier(attributes, identifier);
    return TRUE;
}

static void add_reference(EssAttributes *attributes, JsonObject *reference)
{
    const char *type = glue_json_get_string(reference, "content_type");
    g_autoptr(GBytes) identifier = glue_json_dup_bytes(reference, "identifier");
    g_autoptr(GBytes) signature = glue_json_dup_bytes(reference, "signature");

    if (type != NULL && identifier != NULL && signature != NULL)
        ess_attributes_set_content_reference(attributes, type, identifier, signature);
}

static EssAttributes *dup_inner_attributes(const GlueSendPlan *plan, EssCertificate *signer,
                                           GError **error)
{
    g_autoptr(EssAttributes) attributes = ess_attributes_new();
    g_autoptr(GPtrArray) equivalents = g_ptr_array_new();

    if (plan->label != NULL)
        ess_attributes_set_label(attributes, plan->label->label);
    for (guint i = 0; i < plan->equivalents->len; i++)
        g_ptr_array_add(equivalents, ((GlueChoice *)plan->equivalents->pdata[i])->label);
    if (equivalents->len > 0)
        ess_attributes_set_equivalent_labels(attributes, equivalents);
    add_reference(attributes, glue_json_get_object(plan->options, "reference"));
    if (plan->requests_receipts && !add_receipt_request(attributes, plan, signer, error))
        return NULL;
    return g_steal_pointer(&attributes);
}

static EssSignFlags get_sign_flags(const GlueSendPlan *plan)
{
    GlueProfile *profile = glue_profile_get(plan->session, NULL);

    return glue_json_get_boolean(plan->options, "signing_certificate_v1") ||
                   (profile != NULL && glue_profile_get_settings(profile)->signing_certificate_v1)
               ? ESS_SIGN_CERTIFICATE_V1
               : ESS_SIGN_DEFAULT;
}

/* ---- Sealing -------------------------------------------------------------------------------- */

/* Fails with every problem at once, under the code of the first. */
static gboolean may_send(const GlueCall *call, const GlueFindings *findings, GError **error)
{
    if (findings->problems->len > 0) {
        const GError *first = findings->problems->pdata[0];
        g_autoptr(GString) text = g_string_new(first->message);

        for (guint i = 1; i < findings->problems->len; i++)
            g_string_append_printf(text, "\n%s", ((GError *)findings->problems->pdata[i])->message);
        g_set_error_literal(error, first->domain, first->code, text->str);
        return FALSE;
    }
    if (findings->lowered == NULL || glue_json_get_boolean(call->arguments, "allow_lowering"))
        return TRUE;
    json_object_set_boolean_member(call->details, "lowered", TRUE);
    return glue_fail(error, GLUE_ERROR_REFUSED, "%s", findings->lowered);
}

static GBytes *wrap(const GlueSendPlan *plan, const GlueFindings *findings, GBytes *inner,
                    GError **error)
{
    if (!plan->triple_wrap)
        return plan->encrypt ? ess_entity_encrypt(inner, findings->readers, error)
                             : g_bytes_ref(inner);

    g_autoptr(EssAttributes) outer = ess_attributes_new();
    if (plan->outer_label != NULL)
        ess_attributes_set_label(outer, plan->outer_label->label);
    return ess_entity_triple_wrap(inner, findings->readers, findings->signer, outer,
                                  get_sign_flags(plan), error);
}

/* A compose window has inherited these already. */
static gboolean check_attached_labels(const GlueSendPlan *plan, GBytes *entity,
                                      GlueFindings *findings, GError **error)
{
    g_autoptr(GPtrArray) labels = glue_compose_dup_attached_labels(plan->session, entity);

    for (guint i = 0; i < labels->len; i++) {
        const GlueChoice *attached = labels->pdata[i];

        if (!glue_check_attached(plan, attached, error))
            return FALSE;
        if (glue_choice_is_lower(plan->label, attached) &&
            !glue_choice_list_has(plan->inherited, attached->label))
            glue_findings_warn(findings, "attached",
                               _("This message carries mail labelled %s, and does not have that "
                                 "label itself."),
                               attached->marking->text);
    }
    return TRUE;
}

static void tidy_headers(const GlueCall *call, const GlueSendPlan *plan, EssOutgoing *mail,
                         GlueFindings *findings)
{
    /* Thunderbird's notes to itself, which a saved message may still have. */
    static const char *const private[] = {"X-Mozilla-Status", "X-Mozilla-Status2",
                                          "X-Mozilla-Keys",   "X-Mozilla-Draft-Info",
                                          "X-Identity-Key",   "Fcc",
                                          GLUE_DRAFT_HEADER};

    for (gsize i = 0; i < G_N_ELEMENTS(private); i++)
        ess_outgoing_remove_header(mail, private[i]);
    ess_outgoing_complete(mail, plan->from);
    if (ess_outgoing_has_unknown_charset(mail))
        glue_findings_warn(findings, "charset",
                           _("Some text is not UTF-8 and names no charset, so readers may see "
                             "wrong letters. Save the message as UTF-8."));
    if (glue_json_get_boolean(call->arguments, "keep_bcc"))
        return;

    ess_outgoing_remove_header(mail, "Bcc");
    ess_outgoing_remove_header(mail, "Resent-Bcc");
    if (plan->blind[0] != NULL) {
        g_autofree char *names = g_strjoinv(", ", plan->blind);

        glue_findings_warn(findings, "bcc-removed",
                           _("The Bcc header is left out. Give these addresses to the mail server "
                             "yourself: %s"),
                           names);
    }
}

static void add_record(GlueCall *call, const GlueSendPlan *plan, const EssOutgoing *mail,
                       GBytes *inner)
{
    g_autoptr(GBytes) sent = plan->requests_receipts ? ess_outgoing_dup_mail(mail, inner) : NULL;
    JsonObject *record =
        sent != NULL
            ? glue_receipt_describe_sent(call->session, sent, (const char *const *)plan->recipients)
            : NULL;

    if (record != NULL)
        json_object_set_object_member(call->result, "record", record);
    else
        json_object_set_null_member(call->result, "record");
}

gboolean glue_compose_seal(GlueCall *call, GError **error)
{
    gboolean is_whole = !glue_json_get_boolean(call->arguments, "entity_only");
    g_autoptr(EssOutgoing) mail = ess_outgoing_new(call->data, error);

    if (mail == NULL || !read_addresses(call, mail, error) ||
        (glue_json_get_boolean(call->arguments, "use_defaults") && !apply_defaults(call, error)))
        return FALSE;

    g_autoptr(GlueSendPlan) plan = glue_send_plan_new(call, error);
    if (plan == NULL)
        return FALSE;

    g_autoptr(GlueFindings) findings = glue_check_plan(plan, TRUE, GLUE_CHECK_SENDING);
    if (!may_send(call, findings, error))
        return FALSE;
    if (is_whole) {
        if (!check_attached_labels(plan, ess_outgoing_get_entity(mail), findings, error))
            return FALSE;
        tidy_headers(call, plan, mail, findings);
    }

    g_autoptr(EssAttributes) attributes = dup_inner_attributes(plan, findings->signer, error);
    g_autoptr(GBytes) inner =
        attributes != NULL
            ? ess_outgoing_sign(mail, findings->signer, attributes, get_sign_flags(plan), error)
            : NULL;
    g_autoptr(GBytes) entity = inner != NULL ? wrap(plan, findings, inner, error) : NULL;
    if (entity == NULL)
        return FALSE;

    g_autoptr(GBytes) output = is_whole ? ess_outgoing_dup_mail(mail, entity) : g_bytes_ref(entity);
    if (g_bytes_get_size(output) > ESS_MAX_MESSAGE_SIZE)
        return glue_fail(error, GLUE_ERROR_LIMIT,
                         _("Once sealed, the message would be larger than 256 MiB, which readers "
                           "refuse. Send its attachments in several messages."));
    add_record(call, plan, mail, inner);
    if (plan->requests_receipts && glue_json_get_object(call->result, "record") == NULL)
        glue_findings_warn(
            findings, "request",
            _("The message is already signed or encrypted, so nobody will answer this "
              "receipt request. Seal the plain message instead."));
    json_object_set_array_member(call->result, "warnings", json_array_ref(findings->warnings));
    call->output = g_steal_pointer(&output);
    return TRUE;
}

/* ---- Drafts --------------------------------------------------------------------------------- */

/* Unfinished options must not cost the user the draft, so only what decides its safety is read. */
static GlueSendPlan *dup_draft_plan(GlueCall *call, JsonObject *options, GError **error)
{
    static const char *const kept[] = {"label", "inherited", "encrypt", "triple_wrap"};
    JsonObject *reduced = glue_json_add_object(call->arguments, "options");
    GlueSendPlan *plan = NULL;

    for (gsize i = 0; i < G_N_ELEMENTS(kept); i++)
        glue_compose_copy_member(reduced, options, kept[i]);
    plan = glue_send_plan_new(call, NULL);
    if (plan != NULL)
        return plan;

    /* A label that cannot be resolved may be of any class. */
    json_object_set_boolean_member(glue_json_add_object(call->arguments, "options"), "encrypt",
                                   TRUE);
    return glue_send_plan_new(call, error);
}

/* A draft is never signed: it would be a statement that the user has not made yet. */
gboolean glue_compose_draft(GlueCall *call, GError **error)
{
    g_autoptr(JsonObject) options = json_object_ref(glue_compose_get_options(call));
    g_autoptr(GlueSendPlan) plan = dup_draft_plan(call, options, error);
    g_autoptr(EssOutgoing) mail = plan != NULL ? ess_outgoing_new(call->data, error) : NULL;

    if (mail == NULL)
        return FALSE;

    g_autofree char *json = glue_json_to_string(options, FALSE);
    g_autoptr(GBytes) note = g_bytes_new(json, strlen(json));
    ess_outgoing_add_entity_header(mail, GLUE_DRAFT_HEADER, note);

    g_autoptr(EssCertificate) own = plan->encrypt || glue_send_plan_is_sensitive(plan)
                                        ? glue_send_plan_dup_own_certificate(
                                              plan, ESS_USE_ENCRYPT, plan->encrypt ? error : NULL)
                                        : NULL;
    if (own == NULL) {
        call->output = g_bytes_ref(ess_outgoing_get_entity(mail));
        return !plan->encrypt;
    }

    g_autoptr(EssRecipients) readers = ess_recipients_new();
    if (ess_recipients_add_certificate(readers, own, ESS_RECIPIENT_DEFAULT, error))
        call->output = ess_entity_encrypt(ess_outgoing_get_entity(mail), readers, error);
    return call->output != NULL;
}
