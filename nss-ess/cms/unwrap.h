/* Opening every type of layer but SignedData. */
#pragma once

#include "nss-ess/ess.h"
#include "nss-ess/view.h"

typedef struct {
    GBytes *identifier; /* May be NULL. */
    GBytes *key;
} CmsSharedKey;

typedef struct {
    gboolean no_prompt;
    const GPtrArray *shared_keys; /* CmsSharedKey. May be NULL. */
} CmsKeys;

typedef struct {
    char *content_type;
    gsize size;
    gboolean locked;       /* no_prompt kept it shut: cms_unwrap() returns TRUE, with no content. */
    gboolean conventional; /* Stock Thunderbird can open this too. */
    GBytes *protected_attributes, *unprotected_attributes; /* The SET's content, or NULL. */
} CmsUnwrapped;

void cms_unwrapped_clear(CmsUnwrapped *unwrapped);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CmsUnwrapped, cms_unwrapped_clear)

/*
 * Writes the content of a layer to `out`. `body` is the layer's whole SEQUENCE, and has passed
 * ber_check(). `out` has room for body.size bytes and may be body.data itself. A locked layer
 * leaves it untouched; a failure may not, but leaves no plaintext there. Clear `result` either way.
 */
gboolean cms_unwrap(EssLayerType type, EssView body, const CmsKeys *keys, guint8 *out,
                    CmsUnwrapped *result, GError **error);
