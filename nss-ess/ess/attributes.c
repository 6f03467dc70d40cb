/* A signer's attributes, under the placement and single-value rules of RFC 2634 section 1.3.4. */
#include "nss-ess/ess/attributes.h"

#include "nss-ess/cms/attribute.h"
#include "nss-ess/error.h"

#define ID_AA "1.2.840.113549.1.9.16.2."

static gpointer label_decode(GBytes *value, GError **error)
{
    return ess_label_decode(value, error);
}

static const struct {
    const char *name;
    const char *oid;
    EssPlace weakest_place;
    gpointer (*decode)(GBytes *value, GError **error);
    GDestroyNotify free;
} types[] = {
    [ESS_ATTRIBUTE_SECURITY_LABEL] = {"eSSSecurityLabel", ID_AA "2", ESS_PLACE_AUTHENTICATED,
                                      label_decode, (GDestroyNotify)ess_label_unref},
    [ESS_ATTRIBUTE_EQUIVALENT_LABELS] = {"equivalentLabels", ID_AA "9", ESS_PLACE_AUTHENTICATED,
                                         ess_equivalent_labels_decode,
                                         (GDestroyNotify)g_ptr_array_unref},
    [ESS_ATTRIBUTE_RECEIPT_REQUEST] = {"receiptRequest", ID_AA "1", ESS_PLACE_SIGNED,
                                       ess_receipt_request_decode, ess_receipt_request_free},
    [ESS_ATTRIBUTE_MSG_SIG_DIGEST] = {"msgSigDigest", ID_AA "5", ESS_PLACE_SIGNED,
                                      ess_octets_decode, (GDestroyNotify)g_bytes_unref},
    [ESS_ATTRIBUTE_ML_EXPANSION_HISTORY] = {"mlExpansionHistory", ID_AA "3",
                                            ESS_PLACE_AUTHENTICATED, ess_history_decode,
                                            (GDestroyNotify)g_ptr_array_unref},
    [ESS_ATTRIBUTE_CONTENT_HINTS] = {"contentHints", ID_AA "4", ESS_PLACE_UNPROTECTED,
                                     ess_content_hints_decode, ess_content_hints_free},
    [ESS_ATTRIBUTE_CONTENT_IDENTIFIER] = {"contentIdentifier", ID_AA "7", ESS_PLACE_UNPROTECTED,
                                          ess_octets_decode, (GDestroyNotify)g_bytes_unref},
    [ESS_ATTRIBUTE_CONTENT_REFERENCE] = {"contentReference", ID_AA "10", ESS_PLACE_AUTHENTICATED,
                                         ess_content_reference_decode, ess_content_reference_free},
    [ESS_ATTRIBUTE_SIGNING_CERTIFICATE] = {"signingCertificate", ID_AA "12", ESS_PLACE_SIGNED,
                                           ess_signing_certificate_decode,
                                           ess_signing_certificate_free},
    [ESS_ATTRIBUTE_SIGNING_CERTIFICATE_V2] = {"signingCertificateV2", ID_AA "47", ESS_PLACE_SIGNED,
                                              ess_signing_certificate_v2_decode,
                                              ess_signing_certificate_free},
};

#define TYPE_COUNT G_N_ELEMENTS(types)

/* Attributes outside ESS that describe one signer or one signature, and so never carry over. */
static const char *const personal_oids[] = {
    CMS_OID_CONTENT_TYPE,
    CMS_OID_MESSAGE_DIGEST,
    CMS_OID_SIGNING_TIME,
    CMS_OID_COUNTERSIGNATURE,
    CMS_OID_CAPABILITIES,
    CMS_OID_KEY_PREFERENCE,
    "1.3.6.1.4.1.311.16.4",  /* Microsoft's encryption key preference */
    "1.2.840.113549.1.9.52", /* cmsAlgorithmProtection */
    ID_AA "15",              /* CAdES: sigPolicyId, */
    ID_AA "16",              /* commitmentType, */
    ID_AA "17",              /* signerLocation, */
    ID_AA "18",              /* signerAttr, */
    ID_AA "19",              /* otherSigCert, */
    ID_AA "20",              /* contentTimestamp */
    ID_AA "46",              /* binarySigningTime */
    ID_AA "51",              /* multipleSignatures */
    NULL,
};

/* Absent, or `encoded` with `value`, or `fault`. */
typedef struct {
    GBytes *encoded;
    gpointer value;
    GError *fault;
    EssPlace place;
} Slot;

struct EssAttributes {
    Slot slots[TYPE_COUNT];
    GByteArray *others; /* Signed attributes that we do not know, encoded one after another. */
};

EssAttributes *ess_attributes_new(void)
{
    EssAttributes *attributes = g_new0(EssAttributes, 1);

    attributes->others = g_byte_array_new();
    return attributes;
}

static Slot *empty_slot(EssAttributes *attributes, EssAttributeType type)
{
    Slot *slot = &attributes->slots[type];

    if (slot->value != NULL)
        types[type].free(slot->value);
    g_clear_pointer(&slot->encoded, g_bytes_unref);
    g_clear_error(&slot->fault);
    *slot = (Slot){0};
    return slot;
}

void ess_attributes_free(EssAttributes *attributes)
{
    if (attributes == NULL)
        return;
    for (EssAttributeType type = 0; type < TYPE_COUNT; type++)
        empty_slot(attributes, type);
    g_byte_array_unref(attributes->others);
    g_free(attributes);
}

const char *ess_attribute_type_get_name(EssAttributeType type)
{
    return type < TYPE_COUNT ? types[type].name : NULL;
}

gboolean ess_attributes_has(const EssAttributes *attributes, EssAttributeType type)
{
    return attributes->slots[type].value != NULL || attributes->slots[type].fault != NULL;
}

void ess_attributes_set_encoded(EssAttributes *attributes, EssAttributeType type, GBytes *value)
{
    g_autoptr(GBytes) held = value != NULL ? g_bytes_ref(value) : NULL;
    Slot *slot = empty_slot(attributes, type);

    if (held != NULL)
        slot->value = types[type].decode(held, &slot->fault);
    if (slot->value != NULL)
        slot->encoded = g_steal_pointer(&held);
    else if (slot->fault == NULL)
        ess_fail(&slot->fault, ESS_ERROR_MALFORMED, _("The attribute %s is malformed."),
                 types[type].name);
}

void ess_attributes_set_written(EssAttributes *attributes, EssAttributeType type, DerWriter *der)
{
    g_autoptr(GBytes) value = der_finish(der);

    ess_attributes_set_encoded(attributes, type, value);
}

void ess_attributes_mark_misplaced(EssAttributes *attributes, EssAttributeType type)
{
    ess_fail(&empty_slot(attributes, type)->fault, ESS_ERROR_REFUSED,
             _("The attribute %s is not allowed in this layer."), types[type].name);
}

static void read_one(EssAttributes *attributes, EssAttributeType type, EssView values,
                     EssPlace place)
{
    const char *name = types[type].name;

    if (ess_attributes_has(attributes, type)) {
        ess_fail(&empty_slot(attributes, type)->fault, ESS_ERROR_MALFORMED,
                 _("The attribute %s is repeated."), name);
    } else if (place > types[type].weakest_place) {
        ess_fail(&empty_slot(attributes, type)->fault, ESS_ERROR_MALFORMED,
                 _("The attribute %s is not signed."), name);
    } else if (ber_count(values, 2) != 1) {
        ess_fail(&empty_slot(attributes, type)->fault, ESS_ERROR_MALFORMED,
                 _("The attribute %s must have exactly one value."), name);
    } else {
        g_autoptr(GBytes) value = ess_view_dup(values);

        ess_attributes_set_encoded(attributes, type, value);
        attributes->slots[type].place = place;
    }
}

gboolean ess_attributes_read(EssAttributes *attributes, EssView set, EssPlace place, GError **error)
{
    while (set.size > 0) {
        EssView start = set;
        EssView values;
        g_autofree char *oid = cms_attribute_read(&set, &values);
        EssAttributeType type = 0;

        if (oid == NULL)
            return ess_fail(error, ESS_ERROR_MALFORMED, _("A list of attributes is malformed."));
        while (type < TYPE_COUNT && strcmp(types[type].oid, oid) != 0)
            type++;
        if (type < TYPE_COUNT)
            read_one(attributes, type, values, place);
        else if (place == ESS_PLACE_SIGNED && !g_strv_contains(personal_oids, oid))
            g_byte_array_append(attributes->others, start.data,
                                (guint)ess_view_before(start, set).size);
    }
    return TRUE;
}

static void forbid(EssAttributes *attributes, EssAttributeType type)
{
    if (ess_attributes_has(attributes, type))
        ess_attributes_mark_misplaced(attributes, type);
}

void ess_attributes_check_content(EssAttributes *attributes, const char *content_type)
{
    if (g_strcmp0(content_type, ESS_OID_RECEIPT) == 0) {
        forbid(attributes, ESS_ATTRIBUTE_RECEIPT_REQUEST);
        forbid(attributes, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY);
    } else {
        forbid(attributes, ESS_ATTRIBUTE_MSG_SIG_DIGEST);
    }
}

EssAttributes *ess_attributes_copy(const EssAttributes *attributes)
{
    EssAttributes *copy = ess_attributes_new();

    if (attributes == NULL)
        return copy;
    for (EssAttributeType type = 0; type < TYPE_COUNT; type++) {
        const Slot *slot = &attributes->slots[type];

        if (slot->fault != NULL)
            copy->slots[type].fault = g_error_copy(slot->fault);
        else if (slot->encoded != NULL)
            ess_attributes_set_encoded(copy, type, slot->encoded);
    }
    g_byte_array_append(copy->others, attributes->others->data, attributes->others->len);
    return copy;
}

EssAttributes *ess_attributes_carry_over(const EssAttributes *attributes)
{
    g_return_val_if_fail(attributes != NULL, NULL);

    EssAttributes *copy = ess_attributes_copy(attributes);

    empty_slot(copy, ESS_ATTRIBUTE_SIGNING_CERTIFICATE);
    empty_slot(copy, ESS_ATTRIBUTE_SIGNING_CERTIFICATE_V2);
    /* These two belong to the innermost signature, which a new outer one never is. */
    empty_slot(copy, ESS_ATTRIBUTE_RECEIPT_REQUEST);
    empty_slot(copy, ESS_ATTRIBUTE_MSG_SIG_DIGEST);
    for (EssAttributeType type = 0; type < TYPE_COUNT; type++) {
        if (attributes->slots[type].place == ESS_PLACE_UNPROTECTED)
            empty_slot(copy, type);
    }
    return copy;
}

gboolean ess_attributes_put(const EssAttributes *attributes, DerWriter *der, GError **error)
{
    for (EssAttributeType type = 0; type < TYPE_COUNT; type++) {
        const Slot *slot = &attributes->slots[type];

        if (slot->fault != NULL) {
            g_propagate_error(error, g_error_copy(slot->fault));
            return FALSE;
        }
        if (slot->encoded != NULL) {
            cms_attribute_open(der, types[type].oid);
            der_put_encoded(der, slot->encoded);
            cms_attribute_close(der);
        }
    }
    der_put_raw(der, (EssView){attributes->others->data, attributes->others->len});
    return TRUE;
}

const GError *ess_attributes_get_fault(const EssAttributes *attributes, EssAttributeType type)
{
    g_return_val_if_fail(type < TYPE_COUNT, NULL);
    return attributes->slots[type].fault;
}

GBytes *ess_attributes_get_encoded(const EssAttributes *attributes, EssAttributeType type)
{
    g_return_val_if_fail(type < TYPE_COUNT, NULL);
    return attributes->slots[type].encoded;
}

gboolean ess_attributes_is_unsigned(const EssAttributes *attributes, EssAttributeType type)
{
    g_return_val_if_fail(type < TYPE_COUNT, FALSE);
    return attributes->slots[type].place == ESS_PLACE_UNPROTECTED;
}

EssLabel *ess_attributes_get_label(const EssAttributes *attributes)
{
    return attributes->slots[ESS_ATTRIBUTE_SECURITY_LABEL].value;
}

const GPtrArray *ess_attributes_get_equivalent_labels(const EssAttributes *attributes)
{
    return attributes->slots[ESS_ATTRIBUTE_EQUIVALENT_LABELS].value;
}

const EssReceiptRequest *ess_attributes_get_receipt_request(const EssAttributes *attributes)
{
    return attributes->slots[ESS_ATTRIBUTE_RECEIPT_REQUEST].value;
}

GBytes *ess_attributes_get_msg_sig_digest(const EssAttributes *attributes)
{
    return attributes->slots[ESS_ATTRIBUTE_MSG_SIG_DIGEST].value;
}

const GPtrArray *ess_attributes_get_history(const EssAttributes *attributes)
{
    return attributes->slots[ESS_ATTRIBUTE_ML_EXPANSION_HISTORY].value;
}

const EssContentHints *ess_attributes_get_content_hints(const EssAttributes *attributes)
{
    return attributes->slots[ESS_ATTRIBUTE_CONTENT_HINTS].value;
}

GBytes *ess_attributes_get_content_identifier(const EssAttributes *attributes)
{
    return attributes->slots[ESS_ATTRIBUTE_CONTENT_IDENTIFIER].value;
}

const EssContentReference *ess_attributes_get_content_reference(const EssAttributes *attributes)
{
    return attributes->slots[ESS_ATTRIBUTE_CONTENT_REFERENCE].value;
}

const EssSigningCertificate *ess_attributes_get_signing_certificate(const EssAttributes *attributes,
                                                                    int version)
{
    EssAttributeType type =
        version == 1 ? ESS_ATTRIBUTE_SIGNING_CERTIFICATE : ESS_ATTRIBUTE_SIGNING_CERTIFICATE_V2;

    return attributes->slots[type].value;
}
