#include "nss-ess/cms/recipients.h"

#include "nss-ess/cms/failure.h"
#include "nss-ess/cms/key-agreement.h"
#include "nss-ess/cms/key-transport.h"
#include "nss-ess/cms/key-wrap.h"

#include <prerror.h>

typedef struct {
    EssCertificate *certificate; /* NULL for a pre-shared key. */
    EssRecipientFlags flags;
    GBytes *identifier;
    GBytes *key;
} Holder;

struct EssRecipients {
    GArray *holders;
    GHashTable *certificates; /* NSS has one object for each, so addresses tell them apart. */
};

static void holder_clear(gpointer data)
{
    Holder *holder = data;

    g_clear_pointer(&holder->certificate, CERT_DestroyCertificate);
    g_clear_pointer(&holder->identifier, g_bytes_unref);
    g_clear_pointer(&holder->key, g_bytes_unref);
}

EssRecipients *ess_recipients_new(void)
{
    EssRecipients *recipients = g_new(EssRecipients, 1);

    recipients->holders = g_array_new(FALSE, FALSE, sizeof(Holder));
    recipients->certificates = g_hash_table_new(NULL, NULL);
    g_array_set_clear_func(recipients->holders, holder_clear);
    return recipients;
}

void ess_recipients_free(EssRecipients *recipients)
{
    if (recipients == NULL)
        return;
    g_array_unref(recipients->holders);
    g_hash_table_unref(recipients->certificates);
    g_free(recipients);
}

static SECOidTag get_key_algorithm(EssCertificate *certificate)
{
    return SECOID_GetAlgorithmTag(&certificate->subjectPublicKeyInfo.algorithm);
}

static gboolean check_certificate(EssCertificate *certificate, EssRecipientFlags flags,
                                  GError **error)
{
    SECOidTag algorithm = get_key_algorithm(certificate);

    if (algorithm != SEC_OID_PKCS1_RSA_ENCRYPTION && algorithm != SEC_OID_ANSIX962_EC_PUBLIC_KEY &&
        algorithm != SEC_OID_X942_DIFFIE_HELMAN_KEY)
        return ess_fail(error, ESS_ERROR_CERTIFICATE,
                        _("Mail cannot be encrypted to the key of “%s”. "
                          "Ask for a certificate with an RSA or EC key."),
                        ess_certificate_get_subject(certificate));

    /* NSS makes up an identifier where there is none, which no other reader would know. */
    g_auto(SECItem) key_id = {0};
    if (flags & ESS_RECIPIENT_KEY_IDENTIFIER &&
        CERT_FindSubjectKeyIDExtension(certificate, &key_id) != SECSuccess)
        return ess_fail(error, ESS_ERROR_CERTIFICATE,
                        _("The certificate of “%s” has no subjectKeyIdentifier."),
                        ess_certificate_get_subject(certificate));
    return TRUE;
}

gboolean ess_recipients_add_certificate(EssRecipients *recipients, EssCertificate *certificate,
                                        EssRecipientFlags flags, GError **error)
{
    g_return_val_if_fail(recipients != NULL && certificate != NULL, FALSE);

    if (g_hash_table_contains(recipients->certificates, certificate))
        return TRUE;
    if (!check_certificate(certificate, flags, error) ||
        !cms_check_recipient_count(recipients->holders->len + 1, error))
        return FALSE;

    Holder holder = {.certificate = CERT_DupCertificate(certificate), .flags = flags};
    g_array_append_val(recipients->holders, holder);
    g_hash_table_add(recipients->certificates, certificate);
    return TRUE;
}

gboolean ess_recipients_add_key(EssRecipients *recipients, GBytes *identifier, GBytes *key,
                                GError **error)
{
    g_return_val_if_fail(recipients != NULL && identifier != NULL && key != NULL, FALSE);

    if (!cms_key_check_aes(key, error) ||
        !cms_check_recipient_count(recipients->holders->len + 1, error))
        return FALSE;

    Holder holder = {.identifier = g_bytes_ref(identifier), .key = g_bytes_ref(key)};
    g_array_append_val(recipients->holders, holder);
    return TRUE;
}

gboolean cms_recipient_put(DerWriter *der, EssCertificate *certificate, EssRecipientFlags flags,
                           PK11SymKey *key, GError **error)
{
    if (!check_certificate(certificate, flags, error))
        return FALSE;
    if (get_key_algorithm(certificate) == SEC_OID_PKCS1_RSA_ENCRYPTION
            ? cms_key_transport_put(der, certificate, flags, key)
            : cms_key_agreement_put(der, certificate, flags, key))
        return TRUE;

    const char *cause = PR_ErrorToName(PR_GetError());
    return ess_fail(error, ESS_ERROR_CERTIFICATE,
                    _("The content key cannot be wrapped for “%s” (%s)."),
                    ess_certificate_get_subject(certificate), cause != NULL ? cause : "NSS");
}

/* A KEKRecipientInfo. */
static gboolean put_shared_key(DerWriter *der, const Holder *holder, PK11SymKey *key,
                               GError **error)
{
    const CmsKeyWrap *wrap = cms_key_wrap_for_size(g_bytes_get_size(holder->key));
    g_autoptr(PK11SymKey) wrapping = cms_key_import(&wrap->key, ess_view_of(holder->key));
    g_autoptr(GBytes) wrapped = wrapping != NULL ? cms_key_wrap(wrapping, key) : NULL;

    if (wrapped == NULL)
        return ess_fail_nss(error, _("The content key cannot be wrapped in a pre-shared key."));
    der_open(der, BER_CONTEXT(2));
    der_put_uint(der, BER_INTEGER, 4);
    der_open(der, BER_SEQUENCE);
    der_put(der, BER_OCTET_STRING, ess_view_of(holder->identifier));
    der_close(der);
    der_put_algorithm(der, wrap->oid, FALSE);
    der_put(der, BER_OCTET_STRING, ess_view_of(wrapped));
    der_close(der);
    return TRUE;
}

GBytes *cms_recipients_encode(const EssRecipients *recipients, PK11SymKey *key, GError **error)
{
    g_auto(DerWriter) der = {0};

    if (key == NULL) {
        ess_fail_nss(error, _("A content key cannot be made."));
        return NULL;
    }
    if (recipients->holders->len == 0) {
        ess_fail(error, ESS_ERROR_CERTIFICATE, _("There is nobody to encrypt the message to."));
        return NULL;
    }
    der_open(&der, BER_SET);
    for (guint i = 0; i < recipients->holders->len; i++) {
        const Holder *holder = &g_array_index(recipients->holders, Holder, i);

        if (holder->certificate != NULL
                ? !cms_recipient_put(&der, holder->certificate, holder->flags, key, error)
                : !put_shared_key(&der, holder, key, error))
            return NULL;
    }
    der_close_sorted(&der);
    return cms_finish(&der, error);
}
