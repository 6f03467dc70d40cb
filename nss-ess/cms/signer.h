/* SignerInfo (RFC 5652 section 5.3): reading one, and working out its status. */
#pragma once

#include "nss-ess/cms/digest.h"
#include "nss-ess/ess.h"

struct EssSigner {
    GBytes *identifier; /* The SignerIdentifier, encoded. */
    char *digest_algorithm;
    GBytes *signed_attributes; /* As received, but tagged as a SET. NULL if there are none. */
    char *signature_algorithm;
    GBytes *signature_parameters;
    GBytes *signature;

    EssAttributes *attributes;
    char *content_type;
    GBytes *message_digest;
    gint64 signing_time;
    gboolean breaks_rules; /* Those of RFC 5652 section 11, on the attributes of CMS itself. */
    GPtrArray *countersigners;

    EssSignerStatus status;
    char *problem;
    gboolean content_differs;
    EssCertificate *certificate;
    GBytes *msg_sig_digest;
};

/* What all the signatures of one message may still cost. Each becomes many objects in a report. */
typedef struct {
    gsize bytes;
    guint searches; /* Of the whole database, for a signer named by key identifier. */
} CmsAllowance;

#define CMS_ALLOWANCE_MIB 4
#define CMS_FULL_ALLOWANCE ((CmsAllowance){(gsize)CMS_ALLOWANCE_MIB << 20, 8})

/* Fails with ESS_ERROR_LIMIT. */
gboolean cms_allowance_spend(CmsAllowance *allowance, gsize bytes, GError **error);

/* What came with the signers in their SignedData. */
typedef struct {
    GPtrArray *certificates;           /* EssCertificate */
    GPtrArray *attribute_certificates; /* GBytes */
    GPtrArray *crls;
    CmsAllowance *allowance;
} CmsCredentials;

/* The content that signers are checked against. Each digest of it is computed once. */
typedef struct {
    EssView bytes;       /* Absent if the content was not given. */
    const char *type;    /* NULL for a countersignature. */
    GHashTable *digests; /* Starts as NULL. */
} CmsContent;

void cms_content_clear(CmsContent *content);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CmsContent, cms_content_clear)

/* An empty array that owns EssSigners. */
GPtrArray *cms_signer_array_new(void);

/*
 * Appends each SignerInfo in `set` to `signers`, copying what it needs. `count` counts them and
 * their countersigners against ESS_MAX_SIGNERS.
 */
gboolean cms_signers_read(EssView set, GPtrArray *signers, guint *count, GError **error);

/* Sets the status of the signer and its countersigners. It may be called again. */
void cms_signer_verify(EssSigner *signer, CmsContent *content, const CmsCredentials *credentials);
