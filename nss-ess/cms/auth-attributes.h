/* The authAttrs of AuthenticatedData and AuthEnvelopedData, which bind the content's type. */
#pragma once

#include "nss-ess/asn1/writer.h"

/* The attributes under the tag of a SET, which is the form that a MAC covers. */
GBytes *cms_auth_attributes_as_set(EssView attributes);

/* A SET of contentType and, unless `digest` is NULL, messageDigest. */
GBytes *cms_auth_attributes_new(const char *content_type, GBytes *digest);

/* Writes such a SET under its implicit `tag`. */
void cms_auth_attributes_put(DerWriter *der, guint8 tag, GBytes *set);

/*
 * Whether the SET's content vouches for `content_type` and, unless it is NULL, for `digest`.
 * Without a digest, id-data needs no attribute. `attributes` may be NULL.
 */
gboolean cms_auth_attributes_match(GBytes *attributes, const char *content_type, GBytes *digest);
