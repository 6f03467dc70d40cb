/* The ESS attributes of one signer as JSON: what they say, whether or not it can be believed. */
#include "ui-glue/read/report.h"

#include "ui-glue/read/explain.h"

void glue_report_text(JsonObject *object, const char *name, const char *text)
{
    glue_json_take_string(object, name, text != NULL ? ess_text_clean(text) : NULL);
}

void glue_report_time(JsonObject *object, const char *name, gint64 time)
{
    g_autoptr(GDateTime) utc = time != 0 ? g_date_time_new_from_unix_utc(time) : NULL;

    glue_json_take_string(object, name, utc != NULL ? g_date_time_format_iso8601(utc) : NULL);
}

static void set_hex(JsonObject *object, const char *name, GBytes *bytes)
{
    gsize size = 0;
    const guint8 *data = g_bytes_get_data(bytes, &size);
    char *text = g_malloc0(2 * size + 1);

    for (gsize i = 0; i < 2 * size; i++)
        text[i] = "0123456789abcdef"[i % 2 == 0 ? data[i / 2] >> 4 : data[i / 2] & 0x0F];
    glue_json_take_string(object, name, text);
}

/* An entity with no mail address is null. */
static void set_names(JsonObject *object, const char *name, const GPtrArray *list)
{
    JsonArray *array = glue_json_add_array(object, name);

    for (guint i = 0; i < list->len; i++) {
        const EssNames *names = list->pdata[i];

        if (names->address != NULL)
            json_array_add_string_element(array, names->address);
        else
            json_array_add_null_element(array);
    }
}

static void fill_label(JsonObject *object, const EssLabel *label)
{
    g_autoptr(GBytes) der = ess_label_encode(label);
    int classification = ess_label_get_classification(label);

    glue_json_set_string(object, "policy", ess_label_get_policy(label));
    if (classification == ESS_NO_CLASSIFICATION)
        json_object_set_null_member(object, "classification");
    else
        json_object_set_int_member(object, "classification", classification);
    glue_report_text(object, "privacy_mark", ess_label_get_privacy_mark(label));
    glue_json_set_bytes(object, "der", der);
}

static void fill_request(JsonObject *object, const EssReceiptRequest *request)
{
    static const char *const from[] = {
        [ESS_RECEIPTS_FROM_ALL] = "all",
        [ESS_RECEIPTS_FROM_FIRST_TIER] = "first-tier",
        [ESS_RECEIPTS_FROM_LIST] = "list",
    };

    set_hex(object, "identifier", request->signed_content_identifier);
    glue_json_set_string(object, "from", from[request->receipts_from]);
    set_names(object, "list", request->receipt_list);
    set_names(object, "to", request->receipts_to);
}

char *glue_report_dup_list_name(const EssMlData *entry, const EssLayer *layer)
{
    const GPtrArray *signers = ess_layer_get_signers(layer);

    /* Only a verified signer's: anybody can add a certificate that bears another's serial number.
     */
    for (guint i = 0; i < signers->len; i++) {
        EssCertificate *certificate = ess_signer_get_certificate(signers->pdata[i]);

        if (ess_signer_is_verified(signers->pdata[i], TRUE) &&
            ess_ml_data_matches(entry, certificate))
            return glue_certificate_dup_name(certificate);
    }

    g_autoptr(EssCertificate) known = ess_ml_data_find_certificate(entry);
    return known != NULL && ess_certificate_validate(known, ESS_USE_SIGN, NULL)
               ? glue_certificate_dup_name(known)
               : NULL;
}

static void fill_history(JsonArray *array, const GPtrArray *history, const EssLayer *layer)
{
    static const char *const policies[] = {
        [ESS_ML_POLICY_MISSING] = NULL,
        [ESS_ML_POLICY_NONE] = "none",
        [ESS_ML_POLICY_INSTEAD_OF] = "instead-of",
        [ESS_ML_POLICY_IN_ADDITION_TO] = "in-addition-to",
    };

    for (guint i = 0; i < history->len; i++) {
        const EssMlData *entry = history->pdata[i];
        JsonObject *object = glue_json_append_object(array);

        glue_json_take_string(object, "list",
                              layer != NULL ? glue_report_dup_list_name(entry, layer) : NULL);
        set_hex(object, "identifier", entry->mail_list_identifier);
        glue_report_time(object, "time", entry->expansion_time);
        glue_json_set_string(object, "receipt_policy", policies[entry->receipt_policy]);
        set_names(object, "receipts_to", entry->receipt_names);
    }
}

static void fill_hints(JsonObject *object, const EssContentHints *hints)
{
    glue_report_text(object, "description", hints->description);
    glue_json_set_string(object, "content_type", hints->content_type);
}

static void fill_reference(JsonObject *object, const EssContentReference *reference)
{
    glue_json_set_string(object, "content_type", reference->content_type);
    set_hex(object, "identifier", reference->signed_content_identifier);
    set_hex(object, "signature", reference->originator_signature_value);
}

static void fill_signing_certificate(JsonObject *object, const EssSigningCertificate *signing)
{
    JsonArray *certs = glue_json_add_array(object, "certs");

    for (guint i = 0; i < signing->certs->len; i++) {
        const EssCertId *id = signing->certs->pdata[i];
        JsonObject *entry = glue_json_append_object(certs);

        glue_json_set_string(entry, "algorithm", id->hash_algorithm);
        set_hex(entry, "hash", id->hash);
    }
    glue_json_set_strv(object, "policies", signing->policies);
}

static void add_value(JsonObject *object, const EssAttributes *attributes, EssAttributeType type,
                      const EssLayer *layer)
{
    const char *name = ess_attribute_type_get_name(type);

    switch (type) {
    case ESS_ATTRIBUTE_SECURITY_LABEL:
        fill_label(glue_json_add_object(object, name), ess_attributes_get_label(attributes));
        break;
    case ESS_ATTRIBUTE_EQUIVALENT_LABELS: {
        const GPtrArray *labels = ess_attributes_get_equivalent_labels(attributes);
        JsonArray *array = glue_json_add_array(object, name);

        for (guint i = 0; i < labels->len; i++)
            fill_label(glue_json_append_object(array), labels->pdata[i]);
        break;
    }
    case ESS_ATTRIBUTE_RECEIPT_REQUEST:
        fill_request(glue_json_add_object(object, name),
                     ess_attributes_get_receipt_request(attributes));
        break;
    case ESS_ATTRIBUTE_MSG_SIG_DIGEST:
        set_hex(object, name, ess_attributes_get_msg_sig_digest(attributes));
        break;
    case ESS_ATTRIBUTE_ML_EXPANSION_HISTORY:
        fill_history(glue_json_add_array(object, name), ess_attributes_get_history(attributes),
                     layer);
        break;
    case ESS_ATTRIBUTE_CONTENT_HINTS:
        fill_hints(glue_json_add_object(object, name),
                   ess_attributes_get_content_hints(attributes));
        break;
    case ESS_ATTRIBUTE_CONTENT_IDENTIFIER:
        set_hex(object, name, ess_attributes_get_content_identifier(attributes));
        break;
    case ESS_ATTRIBUTE_CONTENT_REFERENCE:
        fill_reference(glue_json_add_object(object, name),
                       ess_attributes_get_content_reference(attributes));
        break;
    case ESS_ATTRIBUTE_SIGNING_CERTIFICATE:
    case ESS_ATTRIBUTE_SIGNING_CERTIFICATE_V2:
        fill_signing_certificate(
            glue_json_add_object(object, name),
            ess_attributes_get_signing_certificate(
                attributes, type == ESS_ATTRIBUTE_SIGNING_CERTIFICATE ? 1 : 2));
        break;
    }
}

void glue_report_attributes(JsonObject *object, const EssAttributes *attributes,
                            const EssLayer *layer)
{
    JsonObject *values = glue_json_add_object(object, "attributes");
    JsonObject *faults = glue_json_add_object(object, "faults");
    JsonArray *unsigned_names = glue_json_add_array(object, "unsigned");

    for (EssAttributeType type = 0; ess_attribute_type_get_name(type) != NULL; type++) {
        const char *name = ess_attribute_type_get_name(type);
        const GError *fault = ess_attributes_get_fault(attributes, type);

        if (fault != NULL)
            glue_report_text(faults, name, fault->message);
        else if (ess_attributes_get_encoded(attributes, type) != NULL)
            add_value(values, attributes, type, layer);
        if (ess_attributes_is_unsigned(attributes, type))
            json_array_add_string_element(unsigned_names, name);
    }
}
