/* Filling and writing an EssAttributes, and the codecs that it dispatches to. */
#pragma once

#include "nss-ess/asn1/reader.h"
#include "nss-ess/asn1/writer.h"
#include "nss-ess/ess.h"

/* The lists of attributes that section 1.3.4 tells apart, most protected first. */
typedef enum {
    ESS_PLACE_SIGNED,
    ESS_PLACE_AUTHENTICATED,
    ESS_PLACE_UNPROTECTED,
} EssPlace;

/* Adds the content of a SET OF Attribute. Fails only if that is not what it is. */
gboolean ess_attributes_read(EssAttributes *attributes, EssView set, EssPlace place,
                             GError **error);

/* Whether the attribute is there at all, usable or not. */
gboolean ess_attributes_has(const EssAttributes *attributes, EssAttributeType type);

/* Makes the attribute unusable, for standing where it must not. */
void ess_attributes_mark_misplaced(EssAttributes *attributes, EssAttributeType type);

/* Marks what must not be signed over this type of content (sections 2.2, 2.4.1 and 2.10). */
void ess_attributes_check_content(EssAttributes *attributes, const char *content_type);

/* Replaces an attribute. `value` may be NULL, as from a failed der_finish(), which is a fault. */
void ess_attributes_set_encoded(EssAttributes *attributes, EssAttributeType type, GBytes *value);
/* The same, with what `der` holds. */
void ess_attributes_set_written(EssAttributes *attributes, EssAttributeType type, DerWriter *der);

/* A copy, faults included. `attributes` may be NULL. */
EssAttributes *ess_attributes_copy(const EssAttributes *attributes);

/* Writes each as an Attribute. Fails with the first fault. */
gboolean ess_attributes_put(const EssAttributes *attributes, DerWriter *der, GError **error);

/* A decoder that returns NULL without setting `error` means "malformed". */

GPtrArray *ess_names_list_decode(EssView content);
void ess_names_list_put(DerWriter *der, guint8 tag, const GPtrArray *list);

gpointer ess_equivalent_labels_decode(GBytes *value, GError **error);
gpointer ess_receipt_request_decode(GBytes *value, GError **error);
void ess_receipt_request_free(gpointer request);
gpointer ess_octets_decode(GBytes *value, GError **error);
gpointer ess_history_decode(GBytes *value, GError **error);
gpointer ess_content_hints_decode(GBytes *value, GError **error);
void ess_content_hints_free(gpointer hints);
gpointer ess_content_reference_decode(GBytes *value, GError **error);
void ess_content_reference_free(gpointer reference);
gpointer ess_signing_certificate_decode(GBytes *value, GError **error);
gpointer ess_signing_certificate_v2_decode(GBytes *value, GError **error);
void ess_signing_certificate_free(gpointer signing);
