/* ---- Encrypting, and the other content types of CMS ----------------------------------------- */

/* Those who can open an envelope: holders of certificates and of pre-shared keys. */
typedef struct EssRecipients EssRecipients;

typedef enum {
    ESS_RECIPIENT_DEFAULT = 0,
    /* With an RSA key, use RSAES-OAEP with SHA-256 instead of PKCS #1 v1.5. */
    ESS_RECIPIENT_OAEP = 1 << 0,
    /* Name the certificate by its subjectKeyIdentifier. */
    ESS_RECIPIENT_KEY_IDENTIFIER = 1 << 1,
} EssRecipientFlags;

ESS_PUBLIC EssRecipients *ess_recipients_new(void);
ESS_PUBLIC void ess_recipients_free(EssRecipients *recipients);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssRecipients, ess_recipients_free)

/*
 * Adds the holder of an RSA, EC or X9.42 DH key, unless already there. It does not validate the
 * certificate: see ess_certificate_find(). Fails with ESS_ERROR_CERTIFICATE for any other key, and
 * with ESS_ERROR_LIMIT past ESS_MAX_RECIPIENTS.
 */
ESS_PUBLIC gboolean ess_recipients_add_certificate(EssRecipients *recipients,
                                                   EssCertificate *certificate,
                                                   EssRecipientFlags flags, GError **error);

/*
 * Adds the holders of a pre-shared AES key. Fails with ESS_ERROR_UNSUPPORTED unless it has 16, 24
 * or 32 bytes, and with ESS_ERROR_LIMIT.
 */
ESS_PUBLIC gboolean ess_recipients_add_key(EssRecipients *recipients, GBytes *identifier,
                                           GBytes *key, GError **error);

/* Stock Thunderbird reads only AES-256 and AES-128, in CBC mode. */
typedef enum {
    ESS_CIPHER_AES_256_CBC,
    ESS_CIPHER_AES_192_CBC,
    ESS_CIPHER_AES_128_CBC,
    ESS_CIPHER_AES_256_GCM,
    ESS_CIPHER_AES_192_GCM,
    ESS_CIPHER_AES_128_GCM,
} EssCipher;

/*
 * Each function below returns a ContentInfo in DER, which ess_entity_wrap() turns into mail and
 * ess_message_read() opens. For a MIME entity, `content_type` is ESS_OID_DATA. None asks for a
 * password. Each fails with ESS_ERROR_LIMIT past ESS_MAX_MESSAGE_SIZE, ESS_ERROR_MALFORMED for a
 * bad `content_type`, ESS_ERROR_CERTIFICATE if there is no recipient, or ESS_ERROR_NSS.
 */

/*
 * With CBC an EnvelopedData, whose smime-type is "enveloped-data". With GCM an AuthEnvelopedData
 * (RFC 5083), whose smime-type is "authEnveloped-data".
 */
ESS_PUBLIC GBytes *ess_enveloped_data_new(GBytes *content, const char *content_type,
                                          const EssRecipients *recipients, EssCipher cipher,
                                          GError **error);

/* An EncryptedData in AES-CBC. Fails with ESS_ERROR_UNSUPPORTED unless `key` is an AES key. */
ESS_PUBLIC GBytes *ess_encrypted_data_new(GBytes *content, const char *content_type, GBytes *key,
                                          GError **error);

/* A DigestedData with SHA-256. */
ESS_PUBLIC GBytes *ess_digested_data_new(GBytes *content, const char *content_type, GError **error);

/* An AuthenticatedData with HMAC-SHA256. The content is not encrypted. */
ESS_PUBLIC GBytes *ess_authenticated_data_new(GBytes *content, const char *content_type,
                                              const EssRecipients *recipients, GError **error);
