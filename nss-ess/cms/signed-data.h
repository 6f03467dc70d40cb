/*
 * SignedData (RFC 5652 section 5.1). It is framed by our reader and not by NSS's CMS decoder, so
 * that the attributes judged are the very bytes verified, and receipts need no process-wide content
 * type.
 */
#pragma once

#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/signer.h"

typedef struct {
    /* These borrow from the input. The views are the contents of the sets. */
    EssView digest_algorithms;
    BerElement content;
    EssView certificates;
    EssView crls;
    EssView signer_infos;

    guint64 version;
    char *content_type;
    CmsCredentials credentials;
    GPtrArray *signers;
} CmsSignedData;

void cms_signed_data_clear(CmsSignedData *data);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CmsSignedData, cms_signed_data_clear)

/* `body` is the whole SEQUENCE. No signer is verified yet. Clear `data` after a failure too. */
gboolean cms_signed_data_read(EssView body, CmsAllowance *allowance, CmsSignedData *data,
                              GError **error);

/* Verifies every signer. Returns FALSE if none was made for this content. It may be absent. */
gboolean cms_signed_data_verify(CmsSignedData *data, EssView content);
