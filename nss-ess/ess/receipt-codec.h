/* The Receipt content type (RFC 2634 section 2.8). */
#pragma once

#include "nss-ess/ess.h"
#include "nss-ess/view.h"

typedef struct {
    char *content_type;
    GBytes *signed_content_identifier;
    GBytes *originator_signature_value;
} Receipt;

void receipt_clear(Receipt *receipt);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Receipt, receipt_clear)

/* NULL if the content type is not an object identifier. */
GBytes *receipt_encode(const Receipt *receipt);
/* Fills a zeroed `receipt`, which needs clearing also after a failure. */
gboolean receipt_decode(EssView input, Receipt *receipt, GError **error);

/* The encoded Receipt that answers a signer of `layer` (section 2.4, steps 2 and 3), or NULL. */
GBytes *receipt_encode_answer(const EssLayer *layer, const EssSigner *requester);
