/* The inside of EssExpansion: list-inspect.c decides what becomes of a message, list-expand.c does
 * it. */
#pragma once

#include "nss-ess/cms/content-key.h"
#include "nss-ess/cms/envelope.h"

struct EssExpansion {
    const EssMessage *message;
    EssCertificate *agent;
    gboolean accept_weak;
    const EssLayer *outer; /* The "outer" SignedData of section 4.2, or NULL. */
    guint kept;            /* The first layer that is not stripped. */

    /* For encrypted mail, whose envelope is the layer `kept`. */
    CmsEnvelope envelope;
    CmsContentKey key;
    GHashTable *members; /* A RecipientInfo for each certificate, which is its key. */
};

/* The first verified signer of `layer` that has this attribute, or NULL. */
const EssSigner *list_find_carrier(const EssExpansion *expansion, const EssLayer *layer,
                                   EssAttributeType type);

/* Checks every layer, and sets `outer` and `kept`. Fails as ess_expansion_new(). */
gboolean list_inspect(EssExpansion *expansion, GError **error);

/*
 * The table of section 4.3. `earlier` is the last entry of the history, or NULL; `policy` and
 * `names` (may be NULL) are this list's. `merged` gets EssNames, which it borrows.
 */
EssMlReceiptPolicy list_merge_policies(const EssMlData *earlier, EssMlReceiptPolicy policy,
                                       const GPtrArray *names, GPtrArray *merged);
