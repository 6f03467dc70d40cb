/* The errors that the content types share. Each function returns FALSE when it sets one. */
#pragma once

#include "nss-ess/asn1/writer.h"
#include "nss-ess/error.h"

/* ESS_ERROR_MALFORMED, for a `structure` as ASN.1 names it. */
gboolean cms_fail_malformed(GError **error, const char *structure);

/* ESS_ERROR_UNSUPPORTED, with the algorithm's name where it is known. */
gboolean cms_fail_algorithm(GError **error, const char *oid);

/* ESS_ERROR_UNSUPPORTED, for content that is kept outside its layer. */
gboolean cms_fail_detached(GError **error);

/*
 * The one error for all that goes wrong once a secret is in use. Telling a wrong key from bad
 * padding would let a sender decrypt other mail (RFC 3218).
 */
gboolean cms_fail_decryption(GError **error);

/* Whether content can be put in a layer. */
gboolean cms_check_content(GBytes *content, const char *content_type, GError **error);

/* As der_finish(), for a writer that can only have failed by its size: ESS_ERROR_LIMIT. */
GBytes *cms_finish(DerWriter *der, GError **error);
