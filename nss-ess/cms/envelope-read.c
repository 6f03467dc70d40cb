#include "nss-ess/cms/envelope.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/cms/auth-attributes.h"
#include "nss-ess/cms/cbc.h"
#include "nss-ess/cms/content-key.h"
#include "nss-ess/cms/failure.h"
#include "nss-ess/cms/gcm.h"

static gboolean fail_malformed(EssLayerType type, GError **error)
{
    return cms_fail_malformed(error, type == ESS_LAYER_ENVELOPED   ? "EnvelopedData"
                                     : type == ESS_LAYER_ENCRYPTED ? "EncryptedData"
                                                                   : "AuthEnvelopedData");
}

static gboolean read_encrypted_content_info(EssView *input, CmsEnvelope *envelope)
{
    EssView fields;

    if (!ber_read(input, BER_SEQUENCE, &fields) ||
        !ber_read(&fields, BER_OID, &envelope->content_type) ||
        !ber_read_whole(&fields, BER_SEQUENCE, &envelope->algorithm))
        return FALSE;
    ber_read_string(&fields, BER_CONTEXT_PRIMITIVE(0), &envelope->content);
    return fields.size == 0;
}

static gboolean read_fields(EssView body, CmsEnvelope *envelope)
{
    gboolean authenticated = envelope->type == ESS_LAYER_AUTH_ENVELOPED;
    EssView fields;

    if (!ber_read(&body, BER_SEQUENCE, &fields) || !ber_read(&fields, BER_INTEGER, NULL))
        return FALSE;
    if (envelope->type != ESS_LAYER_ENCRYPTED) {
        envelope->has_originator = ber_read(&fields, BER_CONTEXT(0), NULL);
        if (!ber_read(&fields, BER_SET, &envelope->recipients))
            return FALSE;
    }
    envelope->sealed = fields;
    if (!read_encrypted_content_info(&fields, envelope))
        return FALSE;
    if (authenticated) {
        ber_read(&fields, BER_CONTEXT(1), &envelope->protected_attributes);
        if (!ber_read(&fields, BER_OCTET_STRING, &envelope->mac))
            return FALSE;
    }
    ber_read(&fields, BER_CONTEXT(authenticated ? 2 : 1), &envelope->unprotected_attributes);
    return fields.size == 0;
}

gboolean cms_envelope_read(EssLayerType type, EssView body, CmsEnvelope *envelope, GError **error)
{
    *envelope = (CmsEnvelope){.type = type};

    EssView algorithm = read_fields(body, envelope) ? envelope->algorithm : (EssView){0};
    g_autofree char *oid = ber_read_algorithm(&algorithm, BER_SEQUENCE, NULL);
    if (oid == NULL)
        return fail_malformed(type, error);

    envelope->cipher = cms_cipher_find(oid);
    if (envelope->cipher == NULL ||
        cms_cipher_is_authenticated(envelope->cipher) != (type == ESS_LAYER_AUTH_ENVELOPED))
        return cms_fail_algorithm(error, oid);
    return envelope->content.whole.data != NULL || cms_fail_detached(error);
}

static GBytes *dup_if_present(EssView view)
{
    return view.data != NULL ? ess_view_dup(view) : NULL;
}

/* Copies all else that is needed, and then joins the ciphertext, which may overwrite the rest. */
static gboolean take_ciphertext(const CmsEnvelope *envelope, guint8 *out, CmsCiphertext *ciphertext)
{
    ciphertext->cipher = envelope->cipher;
    ciphertext->algorithm = ess_view_dup(envelope->algorithm);
    ciphertext->tag = dup_if_present(envelope->mac);
    if (envelope->protected_attributes.data != NULL) {
        ciphertext->associated = cms_auth_attributes_as_set(envelope->protected_attributes);
        if (ciphertext->associated == NULL)
            return FALSE;
    }

    ciphertext->text = envelope->content.content;
    if (envelope->content.tag & BER_CONSTRUCTED) {
        ciphertext->text.data = out;
        if (!ber_string_join(&envelope->content, out, &ciphertext->text.size))
            return FALSE;
    }
    return cms_cipher_is_authenticated(envelope->cipher) ? cms_gcm_is_well_formed(ciphertext)
                                                         : cms_cbc_is_well_formed(ciphertext);
}

/* An EncryptedData does not name its key, so each that is for any use is tried. */
static PK11SymKey *find_shared_key(const CmsCiphertext *ciphertext, const GPtrArray *shared_keys,
                                   GError **error)
{
    gboolean tried = FALSE;

    for (guint i = 0; shared_keys != NULL && i < shared_keys->len; i++) {
        const CmsSharedKey *shared = shared_keys->pdata[i];

        if (shared->identifier != NULL)
            continue;
        tried = TRUE;

        g_autoptr(PK11SymKey) key =
            cms_key_import(&ciphertext->cipher->key, ess_view_of(shared->key));
        if (key != NULL && cms_cbc_key_fits(ciphertext, key))
            return g_steal_pointer(&key);
    }
    if (tried)
        cms_fail_decryption(error);
    else
        ess_fail(error, ESS_ERROR_CANNOT_DECRYPT,
                 _("The message is encrypted with a pre-shared key, which was not given."));
    return NULL;
}

static gboolean decrypt(const CmsCiphertext *ciphertext, const CmsContentKey *key, guint8 *out,
                        CmsUnwrapped *result)
{
    gboolean decrypted = cms_cipher_is_authenticated(ciphertext->cipher)
                             ? cms_gcm_decrypt(ciphertext, key->key, out, &result->size) &&
                                   cms_auth_attributes_match(result->protected_attributes,
                                                             result->content_type, NULL)
                             : cms_cbc_decrypt(ciphertext, key->key, out, &result->size);

    if (decrypted && !key->substitute)
        return TRUE;
    memset(out, 0, ciphertext->text.size);
    result->size = 0;
    return FALSE;
}

gboolean cms_envelope_unwrap(EssLayerType type, EssView body, const CmsKeys *keys, guint8 *out,
                             CmsUnwrapped *result, GError **error)
{
    g_auto(CmsContentKey) key = {0};
    g_auto(CmsCiphertext) ciphertext = {0};
    CmsEnvelope envelope;

    if (!cms_envelope_read(type, body, &envelope, error))
        return FALSE;
    result->content_type = ber_oid_to_string(envelope.content_type);
    result->protected_attributes = dup_if_present(envelope.protected_attributes);
    result->unprotected_attributes = dup_if_present(envelope.unprotected_attributes);
    if (result->content_type == NULL)
        return fail_malformed(type, error);

    if (type != ESS_LAYER_ENCRYPTED &&
        !cms_content_key_open(envelope.recipients, &envelope.cipher->key, keys, &key, error))
        return FALSE;
    result->locked = key.locked;
    if (key.locked)
        return TRUE;

    if (!take_ciphertext(&envelope, out, &ciphertext))
        return fail_malformed(type, error);
    if (type == ESS_LAYER_ENCRYPTED)
        key.key = find_shared_key(&ciphertext, keys->shared_keys, error);
    if (key.key == NULL)
        return FALSE;
    if (!decrypt(&ciphertext, &key, out, result))
        return cms_fail_decryption(error);

    result->conventional = type == ESS_LAYER_ENVELOPED && key.conventional &&
                           !envelope.has_originator && envelope.cipher->tag != SEC_OID_UNKNOWN &&
                           strcmp(result->content_type, ESS_OID_DATA) == 0;
    return TRUE;
}
