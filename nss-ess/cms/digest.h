/* The digest algorithms of CMS. */
#pragma once

#include "nss-ess/cms/nss-types.h"

#define CMS_OID_SHA1 "1.3.14.3.2.26"
#define CMS_OID_SHA256 "2.16.840.1.101.3.4.2.1"
#define CMS_OID_SHA384 "2.16.840.1.101.3.4.2.2"
#define CMS_OID_SHA512 "2.16.840.1.101.3.4.2.3"

typedef struct {
    const char *oid;
    const char *name; /* As in micalg. */
    SECOidTag tag;
    gboolean weak;
} CmsDigest;

/* NULL for an algorithm that we do not know. */
const CmsDigest *cms_digest_find(const char *oid);

/* NULL if NSS fails or refuses the algorithm. */
GBytes *cms_digest_compute(const CmsDigest *digest, EssView data);
