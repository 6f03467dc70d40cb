#include "nss-ess/cms/authenticated-data.h"

#include "nss-ess/cms/auth-attributes.h"
#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/content-key.h"
#include "nss-ess/cms/digest.h"
#include "nss-ess/cms/failure.h"
#include "nss-ess/cms/recipients.h"

typedef struct {
    const char *oid;
    CmsKeyKind key;
} Mac;

/* We write the first. */
static const Mac macs[] = {
    {"1.2.840.113549.2.9", {CKM_SHA256_HMAC, CKA_SIGN, 0}},
    {"1.2.840.113549.2.10", {CKM_SHA384_HMAC, CKA_SIGN, 0}},
    {"1.2.840.113549.2.11", {CKM_SHA512_HMAC, CKA_SIGN, 0}},
    {"1.2.840.113549.2.8", {CKM_SHA224_HMAC, CKA_SIGN, 0}},
    {"1.2.840.113549.2.7", {CKM_SHA_1_HMAC, CKA_SIGN, 0}},
    {"1.3.6.1.5.5.8.1.2", {CKM_SHA_1_HMAC, CKA_SIGN, 0}},
};

typedef struct {
    EssView recipients;
    char *mac_algorithm;
    char *digest_algorithm; /* NULL unless there are protected attributes. */
    BerElement content;
    GBytes *mac;
} Fields;

static void fields_clear(Fields *fields)
{
    g_free(fields->mac_algorithm);
    g_free(fields->digest_algorithm);
    g_clear_pointer(&fields->mac, g_bytes_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fields, fields_clear)

static const Mac *find_mac(const char *oid)
{
    for (gsize i = 0; i < G_N_ELEMENTS(macs); i++) {
        if (strcmp(macs[i].oid, oid) == 0)
            return &macs[i];
    }
    return NULL;
}

static GBytes *compute_mac(const Mac *mac, PK11SymKey *key, EssView data)
{
    guint8 buffer[HASH_LENGTH_MAX];
    SECItem value = {siBuffer, buffer, sizeof buffer};
    SECItem parameters = {0};
    SECItem input = ess_item_of(data);

    if (PK11_SignWithSymKey(key, mac->key.mechanism, &parameters, &value, &input) != SECSuccess)
        return NULL;
    return ess_view_dup(ess_view_of_item(&value));
}

static GBytes *read_attributes(EssView *input, guint8 tag)
{
    EssView attributes;

    return ber_read(input, tag, &attributes) ? ess_view_dup(attributes) : NULL;
}

static gboolean read_fields(EssView body, Fields *fields, CmsUnwrapped *result)
{
    EssView rest;

    if (!ber_read(&body, BER_SEQUENCE, &rest) || !ber_read(&rest, BER_INTEGER, NULL))
        return FALSE;
    ber_read(&rest, BER_CONTEXT(0), NULL);
    if (!ber_read(&rest, BER_SET, &fields->recipients))
        return FALSE;
    fields->mac_algorithm = ber_read_algorithm(&rest, BER_SEQUENCE, NULL);
    fields->digest_algorithm = ber_read_algorithm(&rest, BER_CONTEXT(1), NULL);
    result->content_type = cms_encapsulated_read(&rest, &fields->content);
    result->protected_attributes = read_attributes(&rest, BER_CONTEXT(2));
    fields->mac = ber_read_octets(&rest, BER_OCTET_STRING);
    result->unprotected_attributes = read_attributes(&rest, BER_CONTEXT(3));
    return fields->mac_algorithm != NULL && result->content_type != NULL && fields->mac != NULL &&
           (fields->digest_algorithm == NULL) == (result->protected_attributes == NULL) &&
           rest.size == 0;
}

/* Section 9.2. `digest` is NULL when the MAC is over the content itself. */
static gboolean verify(const Mac *mac, PK11SymKey *key, const CmsDigest *digest, EssView content,
                       const CmsUnwrapped *layer, EssView claimed)
{
    g_autoptr(GBytes) hash = NULL;
    g_autoptr(GBytes) set = NULL;

    if (digest != NULL) {
        hash = cms_digest_compute(digest, content);
        set = cms_auth_attributes_as_set(ess_view_of(layer->protected_attributes));
        if (hash == NULL || set == NULL)
            return FALSE;
    }

    g_autoptr(GBytes) actual = compute_mac(mac, key, set != NULL ? ess_view_of(set) : content);
    return actual != NULL && g_bytes_get_size(actual) == claimed.size &&
           NSS_SecureMemcmp(ess_view_of(actual).data, claimed.data, claimed.size) == 0 &&
           cms_auth_attributes_match(layer->protected_attributes, layer->content_type, hash);
}

gboolean cms_authenticated_data_unwrap(EssView body, const CmsKeys *keys, guint8 *out,
                                       CmsUnwrapped *result, GError **error)
{
    g_auto(Fields) fields = {0};
    g_auto(CmsContentKey) key = {0};

    if (!read_fields(body, &fields, result))
        return cms_fail_malformed(error, "AuthenticatedData");

    const Mac *mac = find_mac(fields.mac_algorithm);
    const CmsDigest *digest = cms_digest_find(fields.digest_algorithm);
    if (mac == NULL)
        return cms_fail_algorithm(error, fields.mac_algorithm);
    if (digest == NULL && fields.digest_algorithm != NULL)
        return cms_fail_algorithm(error, fields.digest_algorithm);
    if (fields.content.whole.data == NULL)
        return cms_fail_detached(error);

    if (!cms_content_key_open(fields.recipients, &mac->key, keys, &key, error))
        return FALSE;
    result->locked = key.locked;
    if (key.locked)
        return TRUE;
    if (!ber_string_join(&fields.content, out, &result->size))
        return cms_fail_malformed(error, "AuthenticatedData");

    gboolean verified =
        verify(mac, key.key, digest, (EssView){out, result->size}, result, ess_view_of(fields.mac));
    return (verified && !key.substitute) ||
           ess_fail(error, ESS_ERROR_CANNOT_DECRYPT,
                    _("The message cannot be authenticated: the key is wrong or the data is "
                      "damaged. Ask the sender to send it again."));
}

GBytes *ess_authenticated_data_new(GBytes *content, const char *content_type,
                                   const EssRecipients *recipients, GError **error)
{
    g_return_val_if_fail(content != NULL && content_type != NULL && recipients != NULL, NULL);

    if (!cms_check_content(content, content_type, error))
        return NULL;

    const Mac *mac = &macs[0];
    g_autoptr(PK11SymKey) key = cms_key_generate(&mac->key);
    g_autoptr(GBytes) infos = cms_recipients_encode(recipients, key, error);
    if (infos == NULL)
        return NULL;

    g_autoptr(GBytes) hash =
        cms_digest_compute(cms_digest_find(CMS_OID_SHA256), ess_view_of(content));
    g_autoptr(GBytes) set = hash != NULL ? cms_auth_attributes_new(content_type, hash) : NULL;
    g_autoptr(GBytes) value = set != NULL ? compute_mac(mac, key, ess_view_of(set)) : NULL;
    if (value == NULL) {
        ess_fail_nss(error, _("The content cannot be hashed."));
        return NULL;
    }

    g_auto(DerWriter) der = {0};
    cms_content_info_open(&der, ESS_LAYER_AUTHENTICATED, g_bytes_get_size(content));
    der_put_uint(&der, BER_INTEGER, 0);
    der_put_encoded(&der, infos);
    der_put_algorithm(&der, mac->oid, TRUE);
    der_open(&der, BER_CONTEXT(1));
    der_put_oid(&der, BER_OID, CMS_OID_SHA256);
    der_close(&der);
    cms_encapsulated_put(&der, content_type, content);
    cms_auth_attributes_put(&der, BER_CONTEXT(2), set);
    der_put(&der, BER_OCTET_STRING, ess_view_of(value));
    cms_content_info_close(&der);
    return cms_finish(&der, error);
}
