/* A fragment of ess.h. Include that. */
#pragma once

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
    GPtrArray *requesters; /* EssSigner, lent by the message: the verified ones that ask. */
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
