#include "nss-ess/cms/envelope.h"

#include "nss-ess/cms/auth-attributes.h"
#include "nss-ess/cms/cbc.h"
#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/failure.h"
#include "nss-ess/cms/gcm.h"
#include "nss-ess/cms/recipients.h"

/* RFC 5652 section 6.1, for the kinds of recipient that we write. */
static guint get_enveloped_version(GBytes *recipients, gboolean has_attributes)
{
    EssView whole = ess_view_of(recipients);
    EssView set = {0};
    EssView fields;
    guint64 version = 0;

    ber_read(&whole, BER_SET, &set);
    while (version == 0 && ber_read(&set, BER_SEQUENCE, &fields))
        ber_read_uint(&fields, BER_INTEGER, &version);
    return has_attributes || version > 0 || set.size > 0 ? 2 : 0;
}

/* Writes as far as the EncryptedContentInfo. `recipients` is NULL for an EncryptedData. */
static void open_envelope(DerWriter *der, EssLayerType type, GBytes *recipients,
                          gboolean has_attributes, gsize size)
{
    cms_content_info_open(der, type, size);
    der_put_uint(der, BER_INTEGER,
                 type == ESS_LAYER_ENVELOPED ? get_enveloped_version(recipients, has_attributes)
                                             : 0);
    if (recipients != NULL)
        der_put_encoded(der, recipients);
}

GBytes *cms_envelope_readdress(const CmsEnvelope *envelope, GBytes *recipients, GError **error)
{
    g_auto(DerWriter) der = {0};

    open_envelope(&der, envelope->type, recipients, envelope->unprotected_attributes.data != NULL,
                  g_bytes_get_size(recipients) + envelope->sealed.size);
    der_put_raw(&der, envelope->sealed);
    cms_content_info_close(&der);
    return cms_finish(&der, error);
}

static GBytes *encrypt_content(EssLayerType type, GBytes *content, const char *content_type,
                               const CmsCipher *cipher, PK11SymKey *key, GBytes *recipients,
                               GError **error)
{
    gboolean authenticated = type == ESS_LAYER_AUTH_ENVELOPED;
    g_auto(CmsCiphertext) ciphertext = {.cipher = cipher};
    g_auto(DerWriter) der = {0};

    if (authenticated && strcmp(content_type, ESS_OID_DATA) != 0)
        ciphertext.associated = cms_auth_attributes_new(content_type, NULL);
    if (key == NULL || !(authenticated ? cms_gcm_encrypt : cms_cbc_encrypt)(&ciphertext, key,
                                                                            ess_view_of(content))) {
        ess_fail_nss(error, _("The content cannot be encrypted."));
        return NULL;
    }

    open_envelope(&der, type, recipients, FALSE, ciphertext.text.size);
    der_open_sized(&der, BER_SEQUENCE, ciphertext.text.size);
    der_put_oid(&der, BER_OID, content_type);
    der_put_encoded(&der, ciphertext.algorithm);
    der_put(&der, BER_CONTEXT_PRIMITIVE(0), ciphertext.text);
    der_close(&der);
    if (ciphertext.associated != NULL)
        cms_auth_attributes_put(&der, BER_CONTEXT(1), ciphertext.associated);
    if (authenticated)
        der_put(&der, BER_OCTET_STRING, ess_view_of(ciphertext.tag));
    cms_content_info_close(&der);
    return cms_finish(&der, error);
}

GBytes *ess_enveloped_data_new(GBytes *content, const char *content_type,
                               const EssRecipients *recipients, EssCipher cipher, GError **error)
{
    g_return_val_if_fail(content != NULL && content_type != NULL && recipients != NULL, NULL);
    g_return_val_if_fail((guint)cipher <= ESS_CIPHER_AES_128_GCM, NULL);

    if (!cms_check_content(content, content_type, error))
        return NULL;

    const CmsCipher *chosen = cms_cipher_get(cipher);
    g_autoptr(PK11SymKey) key = cms_key_generate(&chosen->key);
    g_autoptr(GBytes) infos = cms_recipients_encode(recipients, key, error);
    if (infos == NULL)
        return NULL;
    return encrypt_content(cms_cipher_is_authenticated(chosen) ? ESS_LAYER_AUTH_ENVELOPED
                                                               : ESS_LAYER_ENVELOPED,
                           content, content_type, chosen, key, infos, error);
}

GBytes *ess_encrypted_data_new(GBytes *content, const char *content_type, GBytes *key,
                               GError **error)
{
    g_return_val_if_fail(content != NULL && content_type != NULL && key != NULL, NULL);

    if (!cms_check_content(content, content_type, error) || !cms_key_check_aes(key, error))
        return NULL;

    gsize size = g_bytes_get_size(key);
    const CmsCipher *cipher = cms_cipher_get(size == 32   ? ESS_CIPHER_AES_256_CBC
                                             : size == 24 ? ESS_CIPHER_AES_192_CBC
                                                          : ESS_CIPHER_AES_128_CBC);
    g_autoptr(PK11SymKey) imported = cms_key_import(&cipher->key, ess_view_of(key));
    return encrypt_content(ESS_LAYER_ENCRYPTED, content, content_type, cipher, imported, NULL,
                           error);
}
