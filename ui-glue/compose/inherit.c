/* What a message takes over from the mail that it answers, forwards, carries or continues. */
#include "ui-glue/compose/compose.h"
#include "ui-glue/compose/plan.h"
#include "ui-glue/read/reading.h"

/* ---- Labels --------------------------------------------------------------------------------- */

static gboolean add_label(EssmailSession *session, GPtrArray *list, EssLabel *label, GError **error)
{
    if (label == NULL || glue_choice_list_has(list, label))
        return TRUE;

    GlueChoice *choice = glue_choice_new(session, label, error);
    if (choice != NULL)
        g_ptr_array_add(list, choice);
    return choice != NULL;
}

/* A label that nobody vouches for grants nothing, but text that was shown under it may be real. */
static gboolean add_claims(EssmailSession *session, GPtrArray *list, const EssMessage *message,
                           GError **error)
{
    const GPtrArray *layers = ess_message_get_layers(message);

    for (guint i = layers->len; i > 0; i--) {
        const GPtrArray *signers = ess_layer_get_signers(layers->pdata[i - 1]);

        for (guint j = 0; j < signers->len; j++) {
            EssLabel *label =
                ess_attributes_get_label(ess_signer_get_attributes(signers->pdata[j]));

            if (label != NULL)
                return add_label(session, list, label, error);
        }
    }
    return TRUE;
}

/* The innermost labels are those of the text. Outer ones are about its transport. */
static gboolean add_labels(EssmailSession *session, GPtrArray *list, const EssMessage *message,
                           const GlueVerdict *verdict, GError **error)
{
    const GPtrArray *labels = verdict->labels;
    const GPtrArray *parts = ess_message_get_parts(message);

    if (labels->len == 0 && verdict->own_access != GLUE_ACCESS_DENY &&
        !add_claims(session, list, message, error))
        return FALSE;
    for (guint i = 0; i < labels->len; i++) {
        const GlueLabel *label = labels->pdata[i];
        const GlueLabel *innermost = labels->pdata[labels->len - 1];

        if (label->layer == innermost->layer && !add_label(session, list, label->label, error))
            return FALSE;
    }
    for (guint i = 0; i < MIN(parts->len, verdict->parts->len); i++) {
        if (!add_labels(session, list, parts->pdata[i], verdict->parts->pdata[i], error))
            return FALSE;
    }
    return TRUE;
}

GPtrArray *glue_compose_dup_attached_labels(EssmailSession *session, GBytes *mail)
{
    GPtrArray *list = glue_choice_list_new();

    if (ess_message_may_be_smime(mail)) {
        g_autoptr(GlueReading) reading = glue_read(session, mail, ESS_READ_NO_DECRYPT);

        add_labels(session, list, reading->message, reading->verdict, NULL);
    }
    return list;
}

static int get_rank(const GlueChoice *choice)
{
    const EssClass *class_ =
        choice->policy != NULL ? ess_policy_get_label_class(choice->policy, choice->label) : NULL;

    return class_ != NULL ? class_->rank : G_MININT;
}

/* Of two labels that each protect something that the other does not, the class decides. */
static gboolean outranks(const GlueChoice *candidate, const GlueChoice *present)
{
    if (!glue_choice_is_lower(present, candidate))
        return FALSE;
    return present == NULL || !glue_choice_is_lower(candidate, present) ||
           (candidate->policy == present->policy && get_rank(candidate) > get_rank(present));
}

/* With `replaces_default`, the first inherited label wins even over a higher one in `options`. */
static gboolean take_labels(EssmailSession *session, JsonObject *options, const GPtrArray *found,
                            gboolean replaces_default, GError **error)
{
    g_autoptr(GPtrArray) inherited = glue_choice_list_new();
    JsonObject *json = glue_json_get_object(options, "label");

    if (found->len == 0)
        return TRUE;
    if (!glue_choice_list_read(session, inherited, options, "inherited", error))
        return FALSE;

    g_autoptr(GlueChoice) before = json != NULL && (!replaces_default || inherited->len > 0)
                                       ? glue_choice_from_json(session, json, NULL)
                                       : NULL;
    const GlueChoice *best = before;
    JsonArray *array = inherited->len > 0 ? glue_json_get_array(options, "inherited")
                                          : glue_json_add_array(options, "inherited");

    for (guint i = 0; i < found->len; i++) {
        const GlueChoice *candidate = found->pdata[i];

        /* The user has seen this one, and may have chosen to go lower. */
        if (glue_choice_list_has(inherited, candidate->label))
            continue;
        json_array_add_object_element(array, glue_choice_to_json(candidate));
        if (outranks(candidate, best))
            best = candidate;
    }
    if (best == before)
        return TRUE;
    json_object_set_object_member(options, "label", glue_choice_to_json(best));

    /* Equivalents that were asked for another label stay only where this one has them too. */
    g_auto(GStrv) targets = glue_json_dup_strv(options, "equivalents");
    JsonArray *kept = glue_json_add_array(options, "equivalents");
    for (gsize i = 0; targets[i] != NULL; i++) {
        g_autoptr(GlueChoice) equivalent = glue_choice_translate(session, best, targets[i], NULL);

        if (equivalent != NULL)
            json_array_add_string_element(kept, targets[i]);
    }
    return TRUE;
}

/* ---- Drafts --------------------------------------------------------------------------------- */

/* Our drafts are never signed, so the header under a signature is somebody's forgery. */
static JsonObject *dup_draft_options(const EssMessage *message)
{
    const GPtrArray *layers = ess_message_get_layers(message);
    GBytes *content = ess_message_get_content(message);

    for (guint i = 0; i < layers->len; i++) {
        if (!ess_layer_is_ciphertext(layers->pdata[i]))
            return NULL;
    }
    if (content == NULL)
        return NULL;

    g_autoptr(EssReadOptions) shut = ess_read_options_new(ESS_READ_NO_DECRYPT);
    g_autoptr(EssMessage) entity = layers->len > 0 ? ess_message_read(content, shut) : NULL;
    g_autofree char *value =
        ess_message_dup_header(entity != NULL ? entity : message, GLUE_DRAFT_HEADER);
    if (value == NULL)
        return NULL;

    gsize size = 0;
    g_autofree guchar *decoded = g_base64_decode(value, &size);
    g_autofree char *json = size > 0 ? g_strndup((const char *)decoded, size) : NULL;
    return json != NULL ? glue_json_parse(json) : NULL;
}

static gboolean is_from_user(GlueCall *call, const EssMessage *message)
{
    g_auto(GStrv) from = ess_message_dup_addresses(message, "From");
    const char *identity = glue_json_get_string(call->arguments, "from");

    return identity != NULL && glue_addresses_have(from, identity);
}

/* ---- The user's own sent mail --------------------------------------------------------------- */

static void add_names(JsonObject *json, const char *name, const GPtrArray *list)
{
    JsonArray *array = glue_json_add_array(json, name);

    for (guint i = 0; i < list->len; i++) {
        const EssNames *names = list->pdata[i];

        if (names->address != NULL)
            json_array_add_string_element(array, names->address);
    }
}

static void restore_request(JsonObject *options, const EssReceiptRequest *request)
{
    static const char *const kinds[] = {[ESS_RECEIPTS_FROM_ALL] = "all",
                                        [ESS_RECEIPTS_FROM_FIRST_TIER] = "first-tier",
                                        [ESS_RECEIPTS_FROM_LIST] = "list"};
    JsonObject *json = glue_json_add_object(options, "receipts");

    glue_json_set_string(json, "from", kinds[request->receipts_from]);
    add_names(json, "list", request->receipt_list);
    add_names(json, "to", request->receipts_to);
}

static void set_reference(JsonObject *options, const char *type, GBytes *identifier,
                          GBytes *signature)
{
    JsonObject *json = glue_json_add_object(options, "reference");

    glue_json_set_string(json, "content_type", type);
    glue_json_set_bytes(json, "identifier", identifier);
    glue_json_set_bytes(json, "signature", signature);
}

/* Mail taken back out of the Outbox, or sent again, has the options that the user signed. */
static void restore_own(EssmailSession *session, JsonObject *options, const GlueReading *reading)
{
    const EssAttributes *attributes = ess_signer_get_attributes(reading->verdict->author);
    const EssReceiptRequest *request = ess_attributes_get_receipt_request(attributes);
    const EssContentReference *reference = ess_attributes_get_content_reference(attributes);
    const GPtrArray *equivalents = ess_attributes_get_equivalent_labels(attributes);
    const GPtrArray *layers = ess_message_get_layers(reading->message);
    gboolean is_triple = layers->len == 3 && ess_layer_is_ciphertext(layers->pdata[1]) &&
                         ess_layer_get_type(layers->pdata[0]) == ESS_LAYER_SIGNED;
    const GlueLabel *outer = is_triple ? glue_verdict_get_layer_label(reading->verdict, 0) : NULL;
    g_autoptr(GlueChoice) choice = outer ? glue_choice_new(session, outer->label, NULL) : NULL;
    JsonArray *targets = glue_json_add_array(options, "equivalents");

    for (guint i = 0; equivalents != NULL && i < equivalents->len; i++)
        json_array_add_string_element(targets, ess_label_get_policy(equivalents->pdata[i]));
    json_object_set_null_member(options, "receipts");
    if (request != NULL)
        restore_request(options, request);
    if (reference != NULL)
        set_reference(options, reference->content_type, reference->signed_content_identifier,
                      reference->originator_signature_value);
    json_object_set_boolean_member(options, "triple_wrap", is_triple);
    json_object_set_null_member(options, "outer_label");
    if (choice != NULL)
        json_object_set_object_member(options, "outer_label", glue_choice_to_json(choice));
    json_object_set_boolean_member(options, "signing_certificate_v1",
                                   ess_attributes_get_signing_certificate(attributes, 1) != NULL);
}

/* ---- The operation -------------------------------------------------------------------------- */

/* Section 2.11. */
static void refer_to(JsonObject *options, const GlueReading *reading)
{
    const EssSigner *author = reading->verdict->author;
    GBytes *identifier = ess_attributes_get_content_identifier(ess_signer_get_attributes(author));
    const EssLayer *layer = ess_message_get_inner_signature(reading->message);

    if (identifier != NULL && layer != NULL)
        set_reference(options, ess_layer_get_content_type(layer), identifier,
                      ess_signer_get_signature(author));
}

/*
 * Anyone can write the draft header. Only a draft that is being edited in its folder gets its
 * options back. Elsewhere the header can at most add a label, and only on mail in the user's name.
 */
static gboolean inherit_from_draft(GlueCall *call, JsonObject *options, JsonObject *draft,
                                   const EssMessage *message, GError **error)
{
    g_autoptr(GPtrArray) found = glue_choice_list_new();
    JsonObject *label = glue_json_get_object(draft, "label");

    if (!glue_json_get_boolean(call->arguments, "in_drafts") && !is_from_user(call, message))
        return TRUE;
    if (label != NULL) {
        GlueChoice *choice = glue_choice_from_json(call->session, label, error);

        if (choice == NULL)
            return FALSE;
        g_ptr_array_add(found, choice);
    }
    return take_labels(call->session, options, found, FALSE, error);
}

gboolean glue_compose_inherit(GlueCall *call, GError **error)
{
    const char *relation = glue_call_need_string(call, "relation", error);

    if (relation == NULL)
        return FALSE;

    const char *identity = glue_json_get_string(call->arguments, "from");
    gboolean is_edit = g_str_equal(relation, "edit");
    g_autoptr(GlueReading) reading = glue_read(call->session, call->data, ESS_READ_DEFAULT);
    const GlueVerdict *verdict = reading->verdict;
    g_autoptr(JsonObject) draft = dup_draft_options(reading->message);
    gboolean restores =
        draft != NULL && is_edit && glue_json_get_boolean(call->arguments, "in_drafts");
    JsonObject *options = restores ? draft : glue_compose_get_options(call);
    g_autoptr(GPtrArray) found = glue_choice_list_new();
    const GError *failure = ess_message_get_error(reading->message);

    json_object_set_object_member(call->result, "options", json_object_ref(options));
    json_object_set_boolean_member(call->result, "restored", restores);
    /* The editor may have been given text that could not be read a second time. */
    glue_json_set_string(call->result, "unread", failure != NULL ? failure->message : NULL);
    if (draft != NULL && !restores &&
        !inherit_from_draft(call, options, draft, reading->message, error))
        return FALSE;
    if (verdict->author != NULL && g_str_equal(relation, "reply"))
        refer_to(options, reading);
    if (verdict->author != NULL && is_edit && identity != NULL &&
        ess_certificate_has_address(ess_signer_get_certificate(verdict->author), identity))
        restore_own(call->session, options, reading);
    return add_labels(call->session, found, reading->message, verdict, error) &&
           take_labels(call->session, options, found, !restores && !g_str_equal(relation, "attach"),
                       error);
}
