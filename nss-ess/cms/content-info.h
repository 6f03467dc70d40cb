/* ContentInfo (RFC 5652 section 3), and the content types that make a layer. */
#pragma once

#include "nss-ess/asn1/reader.h"
#include "nss-ess/asn1/writer.h"
#include "nss-ess/ess.h"

/* Takes a ContentInfo apart: its type, or NULL, and in `body` the whole element inside the [0]. */
char *cms_content_info_read(EssView cms, EssView *body, GError **error);

/* Opens a ContentInfo and the SEQUENCE inside it, for about `size` bytes. The other closes both. */
void cms_content_info_open(DerWriter *der, EssLayerType type, gsize size);
void cms_content_info_close(DerWriter *der);

gboolean cms_layer_type_from_oid(const char *oid, EssLayerType *type);
const char *cms_layer_type_get_oid(EssLayerType type);

/*
 * Reads an EncapsulatedContentInfo: its type, or NULL. `content` gets the string, to be joined with
 * ber_string_join(); its `whole.data` is NULL when the content is detached.
 */
char *cms_encapsulated_read(EssView *input, BerElement *content);
/* `content` is NULL to leave it out. */
void cms_encapsulated_put(DerWriter *der, const char *type, GBytes *content);
