/*
 * nss-ess: the Enhanced Security Services for S/MIME (RFC 2634) on NSS. Bytes in, facts out.
 *
 * Conventions
 * - A `get` function lends its result, which lives as long as the object asked. Any other function
 *   that returns a pointer gives it to the caller, and its type works with g_autoptr or g_autofree.
 * - A function that takes a GError returns NULL or FALSE when it sets one. The message is
 *   translated and names the cause. A bad signature is a result, not an error.
 * - Object identifiers are dotted strings. Times are seconds since 1970, UTC.
 * - Strings are UTF-8. Those that came from mail may hold anything: see ess_text_clean().
 * - Structures are allocated by the library and may grow at their end. Enumerations may grow too.
 * - An object belongs to one thread at a time.
 */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define ESS_PUBLIC __attribute__((visibility("default")))

/* ---- Errors and limits ---------------------------------------------------------------------- */

#define ESS_ERROR (ess_error_quark())
ESS_PUBLIC GQuark ess_error_quark(void);

typedef enum {
    ESS_ERROR_MALFORMED,      /* The input breaks its format. */
    ESS_ERROR_LIMIT,          /* The input is past a limit, which the message names. */
    ESS_ERROR_UNSUPPORTED,    /* An algorithm or content type, which the message names. */
    ESS_ERROR_CANNOT_DECRYPT, /* No key, a wrong key or damaged ciphertext. */
    ESS_ERROR_CERTIFICATE,    /* A certificate or its key is missing or not fit for the use. */
    ESS_ERROR_NSS,            /* The database or a token failed; trying again may help. */
    ESS_ERROR_POLICY,         /* A policy is broken, or does not allow what was asked. */
    ESS_ERROR_REFUSED,        /* RFC 2634 forbids what was asked. */
} EssError;

#define ESS_MAX_MESSAGE_SIZE ((gsize)256 * 1024 * 1024)
#define ESS_MAX_POLICY_SIZE ((gsize)16 * 1024 * 1024)
#define ESS_MAX_LAYERS 16
#define ESS_MAX_DEPTH 64 /* Levels of MIME or of BER. */
#define ESS_MAX_SIGNERS 64
#define ESS_MAX_RECIPIENTS 10000
#define ESS_MAX_RECEIPTS_TO 16 /* ub-receiptsTo */
#define ESS_MAX_HISTORY 64     /* ub-ml-expansion-history */

#define ESS_OID_DATA "1.2.840.113549.1.7.1"
#define ESS_OID_RECEIPT "1.2.840.113549.1.9.16.1.1"

/* ---- Set-up and text ------------------------------------------------------------------------ */

/*
 * Starts NSS on the database in `directory`, read-only, for a program that has not started NSS
 * itself. Inside a host such as Thunderbird, call neither this nor ess_database_close().
 * `directory` may be NULL for no database, and `password` too. Fails with ESS_ERROR_NSS, also when
 * the password is wrong.
 */
ESS_PUBLIC gboolean ess_database_open(const char *directory, const char *password, GError **error);
ESS_PUBLIC void ess_database_close(void);

/* Whether the private keys need a password that has not been given yet. */
ESS_PUBLIC gboolean ess_database_is_locked(void);

/*
 * A text that changes with the database's certificates, keys, trust for mail and CRLs, but not
 * with the rest of what a mail client writes there. Never prompts.
 */
ESS_PUBLIC char *ess_database_dup_stamp(void);

/*
 * Makes the calling thread translate through `func` instead of gettext, for a host whose language
 * is not the process's locale. `func` returns NULL for a text that it lacks. NULL restores gettext.
 */
typedef const char *(*EssTranslateFunc)(const char *text, gpointer data);
ESS_PUBLIC void ess_set_translator(EssTranslateFunc func, gpointer data);
ESS_PUBLIC const char *ess_translate(const char *text) G_GNUC_FORMAT(1);

/*
 * Returns `text` as one line of valid UTF-8. Line breaks and tabs become spaces; other control,
 * bidirectional and invisible formatting characters become U+FFFD.
 */
ESS_PUBLIC char *ess_text_clean(const char *text);

/* ---- Certificates --------------------------------------------------------------------------- */

/* NSS's CERTCertificate, so a program that uses NSS may pass its own. */
typedef struct CERTCertificateStr EssCertificate;

typedef enum {
    ESS_USE_SIGN,
    ESS_USE_ENCRYPT,
} EssKeyUse;

/* Reads a certificate in DER or PEM, without storing it. Fails with ESS_ERROR_MALFORMED. */
ESS_PUBLIC EssCertificate *ess_certificate_parse(GBytes *bytes, GError **error);

/*
 * Finds the newest certificate for `address` that is valid now for `use`. For ESS_USE_SIGN its
 * private key must be at hand. Fails with ESS_ERROR_CERTIFICATE, naming the address and the cause.
 */
ESS_PUBLIC EssCertificate *ess_certificate_find(const char *address, EssKeyUse use, GError **error);

/* The certificates whose private keys are in the database, valid or not. Never prompts. */
ESS_PUBLIC GPtrArray *ess_certificate_list_own(void);

/* Checks dates, usage, chain and stored CRLs, as of now. Fails with ESS_ERROR_CERTIFICATE. */
ESS_PUBLIC gboolean ess_certificate_validate(EssCertificate *certificate, EssKeyUse use,
                                             GError **error);

/* The certificate, then each known issuer that really signed the one before, up to the root. */
ESS_PUBLIC GPtrArray *ess_certificate_dup_chain(EssCertificate *certificate);
/* Its mail addresses, in lower case. The list may be empty. */
ESS_PUBLIC GStrv ess_certificate_dup_addresses(EssCertificate *certificate);
ESS_PUBLIC gboolean ess_certificate_has_address(EssCertificate *certificate, const char *address);
ESS_PUBLIC const char *ess_certificate_get_subject(EssCertificate *certificate);
ESS_PUBLIC const char *ess_certificate_get_issuer(EssCertificate *certificate);
/* SHA-256, as upper-case hexadecimal pairs with colons between. */
ESS_PUBLIC char *ess_certificate_dup_fingerprint(EssCertificate *certificate);
ESS_PUBLIC GBytes *ess_certificate_dup_der(EssCertificate *certificate);
ESS_PUBLIC EssCertificate *ess_certificate_ref(EssCertificate *certificate);
ESS_PUBLIC void ess_certificate_unref(EssCertificate *certificate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssCertificate, ess_certificate_unref)

/* ---- Security labels (RFC 2634 section 3.2) ------------------------------------------------- */

/* An ESSSecurityLabel. It never changes, and means nothing without its policy. */
typedef struct EssLabel EssLabel;

#define ESS_NO_CLASSIFICATION (-1)

/* Reads BER. Fails with ESS_ERROR_MALFORMED, or ESS_ERROR_LIMIT past a bound of the module. */
ESS_PUBLIC EssLabel *ess_label_decode(GBytes *ber, GError **error);
ESS_PUBLIC GBytes *ess_label_encode(const EssLabel *label);
ESS_PUBLIC const char *ess_label_get_policy(const EssLabel *label);
/* The class's number, or ESS_NO_CLASSIFICATION. */
ESS_PUBLIC int ess_label_get_classification(const EssLabel *label);
/* NULL if there is none. */
ESS_PUBLIC const char *ess_label_get_privacy_mark(const EssLabel *label);
ESS_PUBLIC gboolean ess_label_equal(const EssLabel *a, const EssLabel *b);
ESS_PUBLIC EssLabel *ess_label_ref(EssLabel *label);
ESS_PUBLIC void ess_label_unref(EssLabel *label);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssLabel, ess_label_unref)

/* ---- Attributes ----------------------------------------------------------------------------- */

typedef enum {
    ESS_ATTRIBUTE_SECURITY_LABEL,
    ESS_ATTRIBUTE_EQUIVALENT_LABELS,
    ESS_ATTRIBUTE_RECEIPT_REQUEST,
    ESS_ATTRIBUTE_MSG_SIG_DIGEST,
    ESS_ATTRIBUTE_ML_EXPANSION_HISTORY,
    ESS_ATTRIBUTE_CONTENT_HINTS,
    ESS_ATTRIBUTE_CONTENT_IDENTIFIER,
    ESS_ATTRIBUTE_CONTENT_REFERENCE,
    ESS_ATTRIBUTE_SIGNING_CERTIFICATE,
    ESS_ATTRIBUTE_SIGNING_CERTIFICATE_V2,
} EssAttributeType;

/* A GeneralNames: one entity, under one or more names. Lists of them are GPtrArrays. */
typedef struct {
    char *address; /* Its first rfc822Name, or NULL. Printable ASCII, but not checked further. */
    GBytes *der;
} EssNames;

/* A list with one entity for each address. */
ESS_PUBLIC GPtrArray *ess_names_list_new(const char *const *addresses);
/* Whether one of the entity's names is an address of `certificate`, or its subject. */
ESS_PUBLIC gboolean ess_names_match(const EssNames *names, EssCertificate *certificate);
ESS_PUBLIC gboolean ess_names_has_address(const EssNames *names, const char *address);

typedef enum {
    ESS_RECEIPTS_FROM_ALL,
    ESS_RECEIPTS_FROM_FIRST_TIER,
    ESS_RECEIPTS_FROM_LIST,
} EssReceiptsFrom;

/* Section 2.7. */
typedef struct {
    GBytes *signed_content_identifier;
    EssReceiptsFrom receipts_from;
    GPtrArray *receipt_list; /* EssNames. Empty unless ESS_RECEIPTS_FROM_LIST. */
    GPtrArray *receipts_to;  /* EssNames. */
} EssReceiptRequest;

/* Section 2.9. */
typedef struct {
    char *description; /* May be NULL. */
    char *content_type;
} EssContentHints;

/* Section 2.11. A Receipt (section 2.8) holds the same three fields. */
typedef struct {
    char *content_type;
    GBytes *signed_content_identifier;
    GBytes *originator_signature_value;
} EssContentReference;

typedef enum {
    ESS_ML_POLICY_MISSING,
    ESS_ML_POLICY_NONE,
    ESS_ML_POLICY_INSTEAD_OF,
    ESS_ML_POLICY_IN_ADDITION_TO,
} EssMlReceiptPolicy;

/* Section 4.4. */
typedef struct {
    GBytes *mail_list_identifier; /* The EntityIdentifier, encoded. */
    gint64 expansion_time;
    EssMlReceiptPolicy receipt_policy;
    GPtrArray *receipt_names; /* EssNames. Empty unless the policy names recipients. */
    GBytes *der;              /* The whole MLData, as received. */
} EssMlData;

/* Whether the list that `entry` identifies is the holder of `certificate`. */
ESS_PUBLIC gboolean ess_ml_data_matches(const EssMlData *entry, EssCertificate *certificate);

/* The list's certificate, if it is named by serial number and stored, or NULL. It is not validated.
 */
ESS_PUBLIC EssCertificate *ess_ml_data_find_certificate(const EssMlData *entry);

/* Section 5.4 and RFC 5035. */
typedef struct {
    char *hash_algorithm;
    GBytes *hash;
    GBytes *issuer; /* An encoded Name. NULL, with `serial`, when there is no issuerSerial. */
    GBytes *serial;
} EssCertId;

typedef struct {
    GPtrArray *certs; /* EssCertId. The first is the signer's. */
    GStrv policies;   /* May be empty. */
} EssSigningCertificate;

/* The attributes of one signer: read from a message, or gathered for signing. */
typedef struct EssAttributes EssAttributes;

ESS_PUBLIC EssAttributes *ess_attributes_new(void);
ESS_PUBLIC void ess_attributes_free(EssAttributes *attributes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssAttributes, ess_attributes_free)

/* The attribute's name in the RFC, or NULL past the last type. */
ESS_PUBLIC const char *ess_attribute_type_get_name(EssAttributeType type);

/*
 * Why the attribute cannot be used, or NULL: it is undecodable, past a bound of the module, or
 * breaks a rule of section 1.3.4. The getters below then return NULL, as for an absent attribute,
 * so look here before concluding that there is no label.
 */
ESS_PUBLIC const GError *ess_attributes_get_fault(const EssAttributes *attributes,
                                                  EssAttributeType type);
/* The value as encoded, for comparing one signer's with another's. */
ESS_PUBLIC GBytes *ess_attributes_get_encoded(const EssAttributes *attributes,
                                              EssAttributeType type);
/* Whether no signature covers it, which contentHints and contentIdentifier allow. */
ESS_PUBLIC gboolean ess_attributes_is_unsigned(const EssAttributes *attributes,
                                               EssAttributeType type);

ESS_PUBLIC EssLabel *ess_attributes_get_label(const EssAttributes *attributes);
/* EssLabel. */
ESS_PUBLIC const GPtrArray *ess_attributes_get_equivalent_labels(const EssAttributes *attributes);
ESS_PUBLIC const EssReceiptRequest *
ess_attributes_get_receipt_request(const EssAttributes *attributes);
ESS_PUBLIC GBytes *ess_attributes_get_msg_sig_digest(const EssAttributes *attributes);
/* EssMlData, oldest first. */
ESS_PUBLIC const GPtrArray *ess_attributes_get_history(const EssAttributes *attributes);
ESS_PUBLIC const EssContentHints *ess_attributes_get_content_hints(const EssAttributes *attributes);
ESS_PUBLIC GBytes *ess_attributes_get_content_identifier(const EssAttributes *attributes);
ESS_PUBLIC const EssContentReference *
ess_attributes_get_content_reference(const EssAttributes *attributes);
/* `version` is 1 or 2. */
ESS_PUBLIC const EssSigningCertificate *
ess_attributes_get_signing_certificate(const EssAttributes *attributes, int version);

/*
 * Each setter copies its arguments and replaces the earlier value. A value that the RFC does not
 * allow, such as a seventeenth receiptsTo, becomes the attribute's fault, and signing fails with
 * it.
 */
ESS_PUBLIC void ess_attributes_set_label(EssAttributes *attributes, const EssLabel *label);
ESS_PUBLIC void ess_attributes_set_equivalent_labels(EssAttributes *attributes,
                                                     const GPtrArray *labels);
/* `receipt_list` counts only with ESS_RECEIPTS_FROM_LIST. Both lists hold EssNames. */
ESS_PUBLIC void ess_attributes_set_receipt_request(EssAttributes *attributes, GBytes *identifier,
                                                   EssReceiptsFrom from,
                                                   const GPtrArray *receipt_list,
                                                   const GPtrArray *receipts_to);
ESS_PUBLIC void ess_attributes_set_msg_sig_digest(EssAttributes *attributes, GBytes *digest);
ESS_PUBLIC void ess_attributes_set_content_hints(EssAttributes *attributes, const char *description,
                                                 const char *content_type);
ESS_PUBLIC void ess_attributes_set_content_identifier(EssAttributes *attributes,
                                                      GBytes *identifier);
ESS_PUBLIC void ess_attributes_set_content_reference(EssAttributes *attributes,
                                                     const char *content_type, GBytes *identifier,
                                                     GBytes *signature);
/* Adds an entry for `list` at the end of the history. `names` (EssNames) may be NULL. */
ESS_PUBLIC void ess_attributes_append_history(EssAttributes *attributes, EssCertificate *list,
                                              gint64 time, EssMlReceiptPolicy policy,
                                              const GPtrArray *names);

/*
 * The signed attributes that another signer may take over (section 4.2), unknown ones included:
 * all but those that describe the signer or the signature.
 */
ESS_PUBLIC EssAttributes *ess_attributes_carry_over(const EssAttributes *attributes);

/* A new identifier made as section 2.7 recommends. Fails with ESS_ERROR_NSS. */
ESS_PUBLIC GBytes *ess_content_identifier_new(EssCertificate *signer, GError **error);

/* ---- Signers -------------------------------------------------------------------------------- */

typedef struct EssSigner EssSigner;

/* The worst that applies. So a weak signer is otherwise valid or expired. */
typedef enum {
    ESS_SIGNER_INVALID,     /* Mathematics, digest or signing-certificate hash. */
    ESS_SIGNER_UNSUPPORTED, /* An algorithm that this build of NSS lacks. */
    ESS_SIGNER_UNTRUSTED,   /* Chain, usage or revocation, or no certificate. */
    ESS_SIGNER_WEAK,        /* SHA-1, MD5 or a key under 2048 bits, also in the chain. */
    ESS_SIGNER_EXPIRED,     /* Good at its signing time, and not revoked now. */
    ESS_SIGNER_VALID,
} EssSignerStatus;

ESS_PUBLIC EssSignerStatus ess_signer_get_status(const EssSigner *signer);
/* Why the status is not ESS_SIGNER_VALID, or NULL. */
ESS_PUBLIC const char *ess_signer_get_problem(const EssSigner *signer);
/* Valid or expired; with `accept_weak`, also weak. */
ESS_PUBLIC gboolean ess_signer_is_verified(const EssSigner *signer, gboolean accept_weak);
/* NULL if neither the message nor the database has it. */
ESS_PUBLIC EssCertificate *ess_signer_get_certificate(const EssSigner *signer);
/* The signingTime that the signer claims, or 0. */
ESS_PUBLIC gint64 ess_signer_get_signing_time(const EssSigner *signer);
/* Never NULL. They are claims unless the signer is verified. */
ESS_PUBLIC const EssAttributes *ess_signer_get_attributes(const EssSigner *signer);
ESS_PUBLIC GBytes *ess_signer_get_signature(const EssSigner *signer);
/* The digest of the signed attributes as received (section 2.4, step 1.2), or NULL. */
ESS_PUBLIC GBytes *ess_signer_get_msg_sig_digest(const EssSigner *signer);
/* EssSigner, each checked against this signer's signature. */
ESS_PUBLIC const GPtrArray *ess_signer_get_countersigners(const EssSigner *signer);

/* ---- Reading -------------------------------------------------------------------------------- */

/* A message or a part of one: its CMS layers, and the content inside them. */
typedef struct EssMessage EssMessage;
typedef struct EssLayer EssLayer;

typedef enum {
    ESS_LAYER_SIGNED,
    ESS_LAYER_ENVELOPED,
    ESS_LAYER_AUTH_ENVELOPED,
    ESS_LAYER_ENCRYPTED,
    ESS_LAYER_DIGESTED,
    ESS_LAYER_AUTHENTICATED,
} EssLayerType;

typedef enum {
    ESS_READ_DEFAULT = 0,
    /* Leave envelopes shut. */
    ESS_READ_NO_DECRYPT = 1 << 0,
    /* Leave them shut if opening would ask for a password. */
    ESS_READ_NO_PROMPT = 1 << 1,
    /* Keep each layer's bytes. Without this, layers are unwrapped in place, in less memory. */
    ESS_READ_KEEP_LAYERS = 1 << 2,
} EssReadFlags;

/* Asked before each decryption, with the layers read so far. FALSE leaves the envelope shut. */
typedef gboolean (*EssDecryptFunc)(const EssMessage *message, gpointer data);

/* Settings for ess_message_read(). The setters keep a reference. */
typedef struct EssReadOptions EssReadOptions;

ESS_PUBLIC EssReadOptions *ess_read_options_new(EssReadFlags flags);
ESS_PUBLIC void ess_read_options_free(EssReadOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssReadOptions, ess_read_options_free)
ESS_PUBLIC void ess_read_options_set_decrypt_func(EssReadOptions *options, EssDecryptFunc func,
                                                  gpointer data);
/* The content of a detached signature that is read as a bare file. */
ESS_PUBLIC void ess_read_options_set_detached(EssReadOptions *options, GBytes *content);
/* A pre-shared key: for the KEKRecipientInfo with `identifier`, or with NULL for any use. */
ESS_PUBLIC void ess_read_options_add_key(EssReadOptions *options, GBytes *identifier, GBytes *key);

/* A quick look, with no cryptography. FALSE means that no parser will find S/MIME in this mail. */
ESS_PUBLIC gboolean ess_message_may_be_smime(GBytes *input);

/*
 * Reads mail, or a bare CMS file in DER, BER or PEM. `options` may be NULL. Never returns NULL: the
 * layers before a failure are facts too. See ess_message_get_error().
 */
ESS_PUBLIC EssMessage *ess_message_read(GBytes *input, const EssReadOptions *options);
ESS_PUBLIC void ess_message_free(EssMessage *message);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssMessage, ess_message_free)

/* What stopped the reading, or NULL. There may be labels beyond that point. */
ESS_PUBLIC const GError *ess_message_get_error(const EssMessage *message);
/* EssLayer, from the outside in. Empty for plain mail. */
ESS_PUBLIC const GPtrArray *ess_message_get_layers(const EssMessage *message);
/* Whether reading ended at an envelope that was left shut on purpose. */
ESS_PUBLIC gboolean ess_message_is_shut(const EssMessage *message);
/* Whether any of its own layers is ciphertext. */
ESS_PUBLIC gboolean ess_message_is_encrypted(const EssMessage *message);
/* The innermost signed layer with no ciphertext inside it, or NULL. */
ESS_PUBLIC const EssLayer *ess_message_get_inner_signature(const EssMessage *message);

/*
 * What is inside the last layer, whatever the labels say; for plain mail, the input. NULL after an
 * error, behind a shut envelope, and for a bare signature whose content was not given.
 */
ESS_PUBLIC GBytes *ess_message_get_content(const EssMessage *message);
ESS_PUBLIC const char *ess_message_get_content_type(const EssMessage *message);

/*
 * EssMessage: S/MIME found deeper in the content, such as under a list's footer or in an attached
 * message. Ciphertext there is always left shut.
 */
ESS_PUBLIC const GPtrArray *ess_message_get_parts(const EssMessage *message);
/* Whether this part lies in an attached message, whose headers it then reports. */
ESS_PUBLIC gboolean ess_message_is_attached(const EssMessage *part);
/* Whether this part has clear bounds, so that the rest of the message can be shown without it. */
ESS_PUBLIC gboolean ess_message_is_separable(const EssMessage *part);

/* The first header of that name, unfolded and decoded, or NULL. No signature covers it. */
ESS_PUBLIC char *ess_message_dup_header(const EssMessage *message, const char *name);
/* The addresses in every header of that name, with groups opened. The list may be empty. */
ESS_PUBLIC GStrv ess_message_dup_addresses(const EssMessage *message, const char *name);

ESS_PUBLIC EssLayerType ess_layer_get_type(const EssLayer *layer);
ESS_PUBLIC gboolean ess_layer_is_ciphertext(const EssLayer *layer);
/* EssSigner. Empty for other types of layer, and for a certificates-only message. */
ESS_PUBLIC const GPtrArray *ess_layer_get_signers(const EssLayer *layer);
/* EssCertificate: those that a signed layer carries. */
ESS_PUBLIC const GPtrArray *ess_layer_get_certificates(const EssLayer *layer);
/* ESS attributes that the layer carries outside any signer. Never NULL. */
ESS_PUBLIC const EssAttributes *ess_layer_get_attributes(const EssLayer *layer);
/* The type of the content inside. */
ESS_PUBLIC const char *ess_layer_get_content_type(const EssLayer *layer);
/* With ESS_READ_KEEP_LAYERS, else NULL: the layer's ContentInfo, and the content inside it. */
ESS_PUBLIC GBytes *ess_layer_get_cms(const EssLayer *layer);
ESS_PUBLIC GBytes *ess_layer_get_content(const EssLayer *layer);

/* ---- Passing a message on to a mail client -------------------------------------------------- */

/*
 * The mail as a client without ESS needs it in order to show the content that was read here: the
 * input itself, or the input without the signatures round its envelope. NULL if such a client would
 * fail on its algorithms or framing. Needs ESS_READ_KEEP_LAYERS.
 */
ESS_PUBLIC GBytes *ess_message_dup_conventional(const EssMessage *message);

/* The same with only the innermost layer, if that is a signature. It may then hold plaintext. */
ESS_PUBLIC GBytes *ess_message_dup_inner_signed(const EssMessage *message);

/* EssCertificate: those that it or a part carries, are valid for encryption and are not stored. */
ESS_PUBLIC GPtrArray *ess_message_dup_new_certificates(const EssMessage *message);

/*
 * Stores a certificate and its issuers, with no trust, if the database allows. No other thread may
 * release or look up one of them meanwhile, or NSS frees it twice.
 */
ESS_PUBLIC void ess_certificate_keep(EssCertificate *certificate);

/* Returns the text to stand in place of a deeper part, or NULL to keep the part. */
typedef char *(*EssWithholdFunc)(const EssMessage *part, gpointer data);

/*
 * The mail's own headers over its content, with no layers. Content that is not MIME becomes a text
 * or an attachment. `withhold` may be NULL. Returns NULL if there is no content, or if a part to be
 * withheld has no clear bounds.
 */
ESS_PUBLIC GBytes *ess_message_dup_unwrapped(const EssMessage *message, EssWithholdFunc withhold,
                                             gpointer data);

/* The mail's own headers over `text`, as `media_type` in UTF-8, and nothing of its body. */
ESS_PUBLIC GBytes *ess_message_dup_with_text(const EssMessage *message, const char *media_type,
                                             const char *text);

/* The mail's headers as they are, without those that describe its body. Ends with a line break. */
ESS_PUBLIC GBytes *ess_message_dup_headers(const EssMessage *message);

/* ---- Signing -------------------------------------------------------------------------------- */

typedef enum {
    ESS_SIGN_DEFAULT = 0,
    /* Leave the content out; for an entity, write multipart/signed. */
    ESS_SIGN_DETACHED = 1 << 0,
    /* Write signingCertificate beside signingCertificateV2. */
    ESS_SIGN_CERTIFICATE_V1 = 1 << 1,
    /* Name the signer by subjectKeyIdentifier. */
    ESS_SIGN_KEY_IDENTIFIER = 1 << 2,
    /* With an RSA key, use RSASSA-PSS. */
    ESS_SIGN_PSS = 1 << 3,
} EssSignFlags;

/*
 * Returns a ContentInfo with a SignedData over `content`, in DER. To `attributes`, which may be
 * NULL, it adds contentType, messageDigest, signingTime, smimeCapabilities, signingCertificateV2
 * and, where the signer has a separate certificate for encryption, the key preference. The digest
 * is SHA-256, or as strong as a larger curve. Fails with an attribute's fault, with
 * ESS_ERROR_REFUSED for an attribute that this content must not carry, or ESS_ERROR_CERTIFICATE.
 */
ESS_PUBLIC GBytes *ess_signed_data_new(GBytes *content, const char *content_type,
                                       EssCertificate *signer, const EssAttributes *attributes,
                                       EssSignFlags flags, GError **error);

/*
 * Adds a signer to the ContentInfo `cms`, as a gateway does, copying the label and the list history
 * (section 1.4). `detached` is the content, if `cms` lacks it. Fails as above, and with
 * ESS_ERROR_REFUSED unless a signer is verified and all verified signers agree on both attributes.
 */
ESS_PUBLIC GBytes *ess_signed_data_add_signer(GBytes *cms, GBytes *detached, EssCertificate *signer,
                                              const EssAttributes *attributes, EssSignFlags flags,
                                              GError **error);

/* Signs a MIME entity, byte for byte as it is, and returns the signed entity. Fails as above. */
ESS_PUBLIC GBytes *ess_entity_sign(GBytes *entity, EssCertificate *signer,
                                   const EssAttributes *attributes, EssSignFlags flags,
                                   GError **error);

/* Wraps a ContentInfo as application/pkcs7-mime, with an `smime_type` such as "enveloped-data". */
ESS_PUBLIC GBytes *ess_entity_wrap(GBytes *cms, const char *smime_type);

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

/* ---- Sealing -------------------------------------------------------------------------------- */

/* Mail on its way out: the outer headers, and the MIME entity that is to be protected. */
typedef struct EssOutgoing EssOutgoing;

/*
 * Takes mail, or a bare entity, as people save it: with any line ends, a byte-order mark, an mbox
 * "From " line, 8-bit or binary parts, or no MIME headers. Only parts that SMTP could alter are
 * encoded again. Fails with ESS_ERROR_MALFORMED, naming the line, or ESS_ERROR_LIMIT.
 */
ESS_PUBLIC EssOutgoing *ess_outgoing_new(GBytes *input, GError **error);
ESS_PUBLIC void ess_outgoing_free(EssOutgoing *mail);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssOutgoing, ess_outgoing_free)

/*
 * The addresses in every header of that name, with groups opened. The list may be empty. Fails with
 * ESS_ERROR_MALFORMED if such a header holds anything else, so that no recipient goes unchecked.
 */
ESS_PUBLIC GStrv ess_outgoing_dup_addresses(const EssOutgoing *mail, const char *name,
                                            GError **error);
ESS_PUBLIC void ess_outgoing_remove_header(EssOutgoing *mail, const char *name);
/* Puts a header on the entity, where encryption hides it. `value` is written in base64. */
ESS_PUBLIC void ess_outgoing_add_entity_header(EssOutgoing *mail, const char *name, GBytes *value);
/* Adds a Date, and a Message-ID in the domain of `sender`, where they are missing. */
ESS_PUBLIC void ess_outgoing_complete(EssOutgoing *mail, const char *sender);

/* Whether a header or a text is not UTF-8 and names no charset, so that readers have to guess. */
ESS_PUBLIC gboolean ess_outgoing_has_unknown_charset(const EssOutgoing *mail);

/* The Content- headers and the body, in canonical form (RFC 8551 section 3.1). */
ESS_PUBLIC GBytes *ess_outgoing_get_entity(const EssOutgoing *mail);

/*
 * Signs the entity as multipart/signed. If it holds something that SMTP could alter and that cannot
 * be encoded, such as 8-bit text under another's signature, as application/pkcs7-mime instead.
 * Fails as ess_signed_data_new().
 */
ESS_PUBLIC GBytes *ess_outgoing_sign(const EssOutgoing *mail, EssCertificate *signer,
                                     const EssAttributes *attributes, EssSignFlags flags,
                                     GError **error);

/* Encrypts an entity with AES-256-CBC. Fails as ess_enveloped_data_new(). */
ESS_PUBLIC GBytes *ess_entity_encrypt(GBytes *entity, const EssRecipients *recipients,
                                      GError **error);

/*
 * Steps 5 to 8 of RFC 2634 section 1.1.2: encrypts a signed entity, and signs the result as
 * multipart/signed with the outer `attributes`. Fails as those two steps do.
 */
ESS_PUBLIC GBytes *ess_entity_triple_wrap(GBytes *signed_entity, const EssRecipients *recipients,
                                          EssCertificate *signer, const EssAttributes *attributes,
                                          EssSignFlags flags, GError **error);

/* The whole mail: its outer headers over `entity`. */
ESS_PUBLIC GBytes *ess_outgoing_dup_mail(const EssOutgoing *mail, GBytes *entity);

/* ---- Policies ------------------------------------------------------------------------------- */

/*
 * What the labels of one security policy mean. It never changes. All text that it lends is clean
 * (see ess_text_clean()). A `language` is a tag or locale such as "fr" or "fr_CA.UTF-8", or NULL.
 * Names that a caller gives are matched without regard to letter case.
 */
typedef struct EssPolicy EssPolicy;

/*
 * Reads an Open XML SPIF or a Trustedbird policy, in any common encoding, and opens nothing that it
 * refers to. Fails with ESS_ERROR_POLICY, giving the line and the cause, or with ESS_ERROR_LIMIT.
 */
ESS_PUBLIC EssPolicy *ess_policy_parse(GBytes *xml, GError **error);
/* Reads only as far as the OID and the name, so the rest may be broken. Outputs may be NULL. */
ESS_PUBLIC gboolean ess_policy_peek(GBytes *xml, char **oid, char **name, GError **error);
ESS_PUBLIC EssPolicy *ess_policy_ref(EssPolicy *policy);
ESS_PUBLIC void ess_policy_unref(EssPolicy *policy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssPolicy, ess_policy_unref)

ESS_PUBLIC const char *ess_policy_get_oid(const EssPolicy *policy);
ESS_PUBLIC const char *ess_policy_get_name(const EssPolicy *policy);

typedef struct {
    char *name;
    int number;        /* As in ess_label_get_classification(). */
    int rank;          /* Its place in the hierarchy; higher is more sensitive. */
    gboolean obsolete; /* Read, but not put on new labels. */
    char *color;       /* "#rrggbb"; grey if the policy gives none. */
    char *text_color;  /* Black or white, with a contrast of at least 4.5 to 1. */
} EssClass;

typedef enum {
    ESS_TAG_RESTRICTIVE, /* The reader must hold every value on the label. */
    ESS_TAG_PERMISSIVE,  /* The reader must hold one of them. */
    ESS_TAG_INFORMATIVE, /* Only shown. */
} EssTagKind;

/* A group of category values. A tag set has one or more. */
typedef struct {
    char *name;
    char *set_name;
    EssTagKind kind;
    guint min_selection;
    guint max_selection; /* G_MAXUINT if there is no limit. */
    GPtrArray *values;   /* EssTagValue. */
} EssTag;

typedef struct {
    char *name;
    char *selector; /* Names this value and no other: "SET=VALUE", unless that is ambiguous. */
    const EssTag *tag;
    gboolean obsolete;
} EssTagValue;

/* EssClass, lowest first. Never empty. */
ESS_PUBLIC const GPtrArray *ess_policy_get_classes(const EssPolicy *policy);
/* EssTag, in the policy's order. */
ESS_PUBLIC const GPtrArray *ess_policy_get_tags(const EssPolicy *policy);
/* What to call it in a list: the policy's phrase in that language, or else its name. */
ESS_PUBLIC const char *ess_class_get_phrase(const EssClass *class_, const char *language);
ESS_PUBLIC const char *ess_tag_value_get_phrase(const EssTagValue *value, const char *language);
/* The privacy marks to offer (strings), and whether any other text may be used too. */
ESS_PUBLIC const GPtrArray *ess_policy_get_privacy_marks(const EssPolicy *policy);
ESS_PUBLIC gboolean ess_policy_allows_free_privacy_mark(const EssPolicy *policy);

/* ---- Labels under a policy ------------------------------------------------------------------ */

/*
 * Builds a label from a class and from categories written "SET=VALUE". `categories` and
 * `privacy_mark` may be NULL or empty. The rules are not checked, so a picker may hold a partial
 * label. Fails with ESS_ERROR_POLICY for an unknown or ambiguous name, or with ESS_ERROR_LIMIT.
 */
ESS_PUBLIC EssLabel *ess_policy_build_label(const EssPolicy *policy, const char *class_name,
                                            const char *const *categories, const char *privacy_mark,
                                            GError **error);

/* The label's class, or NULL if the policy does not define it. */
ESS_PUBLIC const EssClass *ess_policy_get_label_class(const EssPolicy *policy,
                                                      const EssLabel *label);
/*
 * The selectors of the label's categories, in the policy's order. Fails with ESS_ERROR_POLICY if
 * the policy does not define all of the label.
 */
ESS_PUBLIC GStrv ess_policy_dup_label_categories(const EssPolicy *policy, const EssLabel *label,
                                                 GError **error);

/*
 * For a file that holds a label in BER or STANAG 4774 XML: the OID of its policy, or the name where
 * the XML gives no OID; and then the label. Both fail with ESS_ERROR_MALFORMED or ESS_ERROR_LIMIT,
 * and the second with ESS_ERROR_POLICY for XML that names what the policy does not define.
 */
ESS_PUBLIC char *ess_label_file_dup_policy(GBytes *file, GError **error);
ESS_PUBLIC EssLabel *ess_policy_read_label(const EssPolicy *policy, GBytes *file, GError **error);

typedef enum {
    ESS_LABEL_EXISTING,
    /* Also refuse what is obsolete or out of date, and a privacy mark that is not clean. */
    ESS_LABEL_NEW,
} EssLabelAge;

/* Checks every rule of the policy. Fails with ESS_ERROR_POLICY, naming the first that is broken. */
ESS_PUBLIC gboolean ess_policy_validate(const EssPolicy *policy, const EssLabel *label,
                                        EssLabelAge age, GError **error);

typedef struct {
    char *text; /* Never empty. It says so where the policy does not define a part of the label. */
    char *color;
    char *text_color;
    /* Clean and of bounded length, or NULL. The sender chose it: show it apart from `text`. */
    char *privacy_mark;
} EssMarking;

/* Never fails. Without a `policy` (NULL), the text gives the label's numbers. */
ESS_PUBLIC EssMarking *ess_marking_new(const EssPolicy *policy, const EssLabel *label,
                                       const char *language);
ESS_PUBLIC void ess_marking_free(EssMarking *marking);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssMarking, ess_marking_free)

/*
 * Whether `label` protects less than `original` in any respect: a lower class, a restrictive value
 * dropped or a permissive tag widened. TRUE also for a NULL `label`, and for two different labels
 * that `policy` cannot compare.
 */
ESS_PUBLIC gboolean ess_policy_is_lower(const EssPolicy *policy, const EssLabel *label,
                                        const EssLabel *original);
/* TRUE also for a class that the policy does not define. */
ESS_PUBLIC gboolean ess_policy_is_above_lowest(const EssPolicy *policy, const EssLabel *label);

/* A policy to which this one has mappings. */
typedef struct {
    char *oid;
    char *name;
} EssEquivalentPolicy;

/* EssEquivalentPolicy. */
ESS_PUBLIC const GPtrArray *ess_policy_get_equivalents(const EssPolicy *policy);

/*
 * The equivalent of `label` in the policy `target_oid`. Pass that policy as `target` if it is at
 * hand, else NULL: some mappings need it, and the result is checked against it. Nothing is dropped
 * unless a mapping says so. Fails with ESS_ERROR_POLICY, naming what has no equivalent.
 */
ESS_PUBLIC EssLabel *ess_policy_translate(const EssPolicy *policy, const EssLabel *label,
                                          const char *target_oid, const EssPolicy *target,
                                          GError **error);

/* ---- Clearances and the access decision ----------------------------------------------------- */

/* The classes and category values that someone holds under one policy. It never changes. */
typedef struct EssClearance EssClearance;

/*
 * Holds every class up to `up_to` in the hierarchy, the `classes`, and the `categories`, which are
 * written "SET=VALUE", or "SET=*" for a whole set. Each of the three may be NULL. Fails with
 * ESS_ERROR_POLICY for an unknown name, or if there is no class.
 */
ESS_PUBLIC EssClearance *ess_clearance_new(const EssPolicy *policy, const char *up_to,
                                           const char *const *classes,
                                           const char *const *categories, GError **error);
ESS_PUBLIC EssClearance *ess_clearance_ref(EssClearance *clearance);
ESS_PUBLIC void ess_clearance_unref(EssClearance *clearance);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssClearance, ess_clearance_unref)

/*
 * The form to store: one line of ASCII with the policy's OID and numbers, so it outlives renamings.
 * Reading it fails with ESS_ERROR_MALFORMED.
 */
ESS_PUBLIC char *ess_clearance_to_string(const EssClearance *clearance);
ESS_PUBLIC EssClearance *ess_clearance_from_string(const char *text, GError **error);

/* The policy's OID. */
ESS_PUBLIC const char *ess_clearance_get_policy(const EssClearance *clearance);
/* For display: the names of its classes, lowest first, and the selectors of its values. */
ESS_PUBLIC GStrv ess_clearance_dup_classes(const EssClearance *clearance, const EssPolicy *policy);
ESS_PUBLIC GStrv ess_clearance_dup_categories(const EssClearance *clearance,
                                              const EssPolicy *policy);

/*
 * Both take clearances under one policy. The union passes a label that either passes alone: the
 * class of one never combines with the categories of the other. The intersection holds only what
 * both hold. NULL stands for no clearance, as an argument and as a result.
 */
ESS_PUBLIC EssClearance *ess_clearance_union(const EssClearance *a, const EssClearance *b);
ESS_PUBLIC EssClearance *ess_clearance_intersect(const EssClearance *a, const EssClearance *b);

/*
 * EssClearance, one for each policy: those in the certificate (RFC 5755 or RFC 3281 syntax),
 * narrowed by the constraints of its issuers (RFC 5913). Empty if it asserts none. If it does, it
 * must be valid now, for signing or encryption. Fails with ESS_ERROR_CERTIFICATE or
 * ESS_ERROR_MALFORMED.
 */
ESS_PUBLIC GPtrArray *ess_certificate_dup_clearances(EssCertificate *certificate, GError **error);

/* What a verified attribute certificate grants. */
typedef struct {
    GPtrArray *clearances; /* EssClearance, narrowed as above. May be empty after narrowing. */
    EssCertificate *holder;
    EssCertificate *issuer;
    gint64 not_after;
} EssAttributeCertificate;

/*
 * Verifies an attribute certificate (RFC 5755; DER or PEM) as of now. Its holder must be one of
 * `holders` (EssCertificate), and valid. Its issuer must be valid, in the database, and an
 * authority: a CA, a certificate trusted directly for mail, or one with RFC 5913 constraints. Fails
 * with ESS_ERROR_MALFORMED if `file` is no attribute certificate, else with ESS_ERROR_CERTIFICATE.
 */
ESS_PUBLIC EssAttributeCertificate *
ess_attribute_certificate_verify(GBytes *file, const GPtrArray *holders, GError **error);
ESS_PUBLIC void ess_attribute_certificate_free(EssAttributeCertificate *certificate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssAttributeCertificate, ess_attribute_certificate_free)

typedef enum {
    ESS_DECISION_NOT_IN_POLICY, /* A class, category or syntax that the policy does not define. */
    ESS_DECISION_NOT_CLEARED,
    ESS_DECISION_ALLOW,
} EssDecision;

/*
 * Whether the holder of `clearance` (NULL: none) may see what bears `label`. The rules on which
 * values go together bind the sender and are not checked here. Unless the result is
 * ESS_DECISION_ALLOW, `cause` (may be NULL) gets a sentence that suits any holder.
 */
ESS_PUBLIC EssDecision ess_policy_decide(const EssPolicy *policy, const EssLabel *label,
                                         const EssClearance *clearance, char **cause);

/* EssClass: those that the holder of `clearance` may put on a new label, lowest first. */
ESS_PUBLIC GPtrArray *ess_policy_list_selectable_classes(const EssPolicy *policy,
                                                         const EssClearance *clearance);
/*
 * EssTagValue: those that the holder of `clearance` may keep on `partial`, add to it or, in a tag
 * that takes one value, swap in. A permissive tag is offered whole if one of its values is held.
 * The finished label still needs ess_policy_validate() and ess_policy_decide().
 */
ESS_PUBLIC GPtrArray *ess_policy_list_selectable_values(const EssPolicy *policy,
                                                        const EssLabel *partial,
                                                        const EssClearance *clearance);

/* ---- Signed receipts (RFC 2634 section 2) --------------------------------------------------- */

typedef enum {
    ESS_RECEIPT_DUE,
    ESS_RECEIPT_NOT_REQUESTED,
    ESS_RECEIPT_UNVERIFIED,       /* No verified signer carries the request. */
    ESS_RECEIPT_BAD_REQUEST,      /* A verified signer's request cannot be read. */
    ESS_RECEIPT_REQUESTS_DIFFER,  /* Section 2.3. */
    ESS_RECEIPT_NOT_INNERMOST,    /* Only an outer layer asks (section 2.2). */
    ESS_RECEIPT_ON_RECEIPT,       /* The message is itself a receipt (section 2.2). */
    ESS_RECEIPT_HISTORY_UNUSABLE, /* A list's history is unverified, unreadable or disputed. */
    ESS_RECEIPT_LIST_FORBIDS,     /* Step 1.2.1. */
    ESS_RECEIPT_NOT_FIRST_TIER,   /* Step 2.2.1. */
    ESS_RECEIPT_NOT_LISTED,       /* Step 3.2. */
    ESS_RECEIPT_NO_ADDRESS,       /* Nothing that it should go to is a plain mail address. */
} EssReceiptRuling;

/* Whether a recipient owes a receipt (section 2.3), and to whom (section 2.5). */
typedef struct {
    EssReceiptRuling ruling;
    GPtrArray *requesters; /* EssSigner, lent: the verified ones that ask, originator first. */
    GStrv to;              /* Empty unless due. Safe in a header, an envelope or a command line. */
} EssReceiptDuty;

/* `recipient` is the certificate that would sign the receipt, or NULL. Never returns NULL. */
ESS_PUBLIC EssReceiptDuty *ess_receipt_duty_new(const EssMessage *message,
                                                EssCertificate *recipient, gboolean accept_weak);
ESS_PUBLIC void ess_receipt_duty_free(EssReceiptDuty *duty);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssReceiptDuty, ess_receipt_duty_free)

/*
 * Returns the whole mail that answers `original`, from the address `from` (section 2.4). With
 * `encrypt_to` (EssCertificate; may be NULL) the receipt is encrypted and signed again. Fails with
 * ESS_ERROR_REFUSED unless a receipt is due, or as signing and encrypting do.
 */
ESS_PUBLIC GBytes *ess_receipt_mail_new(const EssMessage *original, const EssReceiptDuty *duty,
                                        const char *from, EssCertificate *signer,
                                        const GPtrArray *encrypt_to, GError **error);

/* What a sender keeps in order to validate receipts (section 2.2.2). It reveals no content. */
typedef struct {
    GBytes *identifier;     /* SHA-256 of the signedContentIdentifier. */
    GBytes *receipt;        /* SHA-256 of the Receipt that answers this signer. */
    GBytes *msg_sig_digest; /* As in the attribute. */
} EssReceiptDigests;

/* For a signer of `layer`. NULL if it asks for no receipt. */
ESS_PUBLIC EssReceiptDigests *ess_receipt_digests_new(const EssLayer *layer,
                                                      const EssSigner *requester);
/* The same from stored values, to which it keeps references. */
ESS_PUBLIC EssReceiptDigests *ess_receipt_digests_restore(GBytes *identifier, GBytes *receipt,
                                                          GBytes *msg_sig_digest);
ESS_PUBLIC void ess_receipt_digests_free(EssReceiptDigests *digests);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssReceiptDigests, ess_receipt_digests_free)

/*
 * The `identifier` of the digests that the receipt in `message` is to be validated against. Fails
 * with ESS_ERROR_MALFORMED if the message is not a signed Receipt of version 1.
 */
ESS_PUBLIC GBytes *ess_receipt_dup_identifier(const EssMessage *message, GError **error);

typedef enum {
    ESS_RECEIPT_VALID,
    ESS_RECEIPT_MALFORMED,         /* Step 1. */
    ESS_RECEIPT_OTHER_MESSAGE,     /* Step 2: it names none of the requests. */
    ESS_RECEIPT_NO_MSG_SIG_DIGEST, /* Step 4: the attribute is absent or unusable. */
    ESS_RECEIPT_ATTRIBUTES_DIFFER, /* Step 4: the recipient saw other content or attributes. */
    ESS_RECEIPT_CONTENT_DIFFERS,   /* Step 6: another signature value or content type. */
    ESS_RECEIPT_SIGNER_UNVERIFIED, /* Step 8: see ess_signer_get_problem(). */
} EssReceiptValidity;

/*
 * Validates `signer`, of the message's inner signature, by section 2.6. `expected` holds
 * EssReceiptDigests, one for each signer that asked.
 */
ESS_PUBLIC EssReceiptValidity ess_receipt_validate(const EssMessage *message,
                                                   const EssSigner *signer,
                                                   const GPtrArray *expected, gboolean accept_weak);

/* ---- Mail lists (RFC 2634 section 4) -------------------------------------------------------- */

/* The stored certificates by address, for many look-ups: ess_certificate_find() suits a few. */
typedef struct EssDirectory EssDirectory;

/* `addresses` (may be NULL) will be asked for in this order. A thread validates them meanwhile. */
ESS_PUBLIC EssDirectory *ess_directory_new(const GPtrArray *addresses);
ESS_PUBLIC void ess_directory_free(EssDirectory *directory);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssDirectory, ess_directory_free)

/*
 * Lends the newest certificate for `address` that is valid now for encryption. Fails with
 * ESS_ERROR_CERTIFICATE, naming the cause.
 */
ESS_PUBLIC EssCertificate *ess_directory_get_certificate(EssDirectory *directory,
                                                         const char *address, GError **error);

/* One message on its way through a mail list agent. Judging its labels is up to the caller. */
typedef struct EssExpansion EssExpansion;

/*
 * `message` was read with ESS_READ_KEEP_LAYERS, and must outlive the result. `agent` is the list's
 * signing certificate. Fails with the message's own error; with ESS_ERROR_REFUSED for a bad
 * signature, a loop, differing histories or an envelope that was left shut; with ESS_ERROR_LIMIT
 * when the history is full; with ESS_ERROR_UNSUPPORTED for layers that members could not open; or
 * with ESS_ERROR_NSS while the agent's key is locked.
 *
 * Whatever is wrong inside ciphertext gives ESS_ERROR_CANNOT_DECRYPT. That error's message is for
 * the administrator alone: a sender who can tell its causes apart can decrypt mail (section 6).
 */
ESS_PUBLIC EssExpansion *ess_expansion_new(const EssMessage *message, EssCertificate *agent,
                                           gboolean accept_weak, GError **error);
ESS_PUBLIC void ess_expansion_free(EssExpansion *expansion);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssExpansion, ess_expansion_free)

/* Whether `address` is that of a verified author, or of the list that passed the message on. */
ESS_PUBLIC gboolean ess_expansion_is_posted_by(const EssExpansion *expansion, const char *address);

/*
 * For encrypted mail: gives a member the content key. Fails with ESS_ERROR_CERTIFICATE or
 * ESS_ERROR_LIMIT, which leaves the other members as they were.
 */
ESS_PUBLIC gboolean ess_expansion_add_member(EssExpansion *expansion, EssCertificate *member,
                                             GError **error);

/*
 * Returns the mail for the members, signed, with a List-Id made from the list's `address`. `policy`
 * is the list's own receipt policy, and `names` (EssNames, may be NULL) go with it. Fails as
 * ess_signed_data_new(), and with ESS_ERROR_CERTIFICATE for encrypted mail without a member.
 */
ESS_PUBLIC GBytes *ess_expansion_dup_mail(const EssExpansion *expansion, const char *address,
                                          EssMlReceiptPolicy policy, const GPtrArray *names,
                                          GError **error);

G_END_DECLS
