#include "nss-ess/cms/digest.h"

static const CmsDigest digests[] = {
    {CMS_OID_SHA256, "sha-256", SEC_OID_SHA256, FALSE},
    {CMS_OID_SHA384, "sha-384", SEC_OID_SHA384, FALSE},
    {CMS_OID_SHA512, "sha-512", SEC_OID_SHA512, FALSE},
    {"2.16.840.1.101.3.4.2.4", "sha-224", SEC_OID_SHA224, FALSE},
    {CMS_OID_SHA1, "sha-1", SEC_OID_SHA1, TRUE},
    {"1.2.840.113549.2.5", "md5", SEC_OID_MD5, TRUE},
};

const CmsDigest *cms_digest_find(const char *oid)
{
    for (gsize i = 0; i < G_N_ELEMENTS(digests); i++) {
        if (g_strcmp0(digests[i].oid, oid) == 0)
            return &digests[i];
    }
    return NULL;
}

GBytes *cms_digest_compute(const CmsDigest *digest, EssView data)
{
    guint8 value[HASH_LENGTH_MAX];

    if (data.size > G_MAXINT32 ||
        PK11_HashBuf(digest->tag, value, data.data, (PRInt32)data.size) != SECSuccess)
        return NULL;
    return g_bytes_new(value, HASH_ResultLenByOidTag(digest->tag));
}
