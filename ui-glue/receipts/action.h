/* Whether to send a receipt, ask, or do nothing: a pure function of facts and the setting. */
#pragma once

#include "ui-glue/profile/profile.h"

typedef enum {
    GLUE_ACTION_NONE,
    GLUE_ACTION_ASK,
    GLUE_ACTION_SEND,
} GlueReceiptAction;

typedef enum {
    GLUE_RECEIPT_AUTOMATIC,
    /* For none. */
    GLUE_RECEIPT_REFUSED,
    GLUE_RECEIPT_RULING, /* RFC 2634 says so: see the EssReceiptRuling. */
    GLUE_RECEIPT_OWN,
    GLUE_RECEIPT_ATTACHED,
    GLUE_RECEIPT_DRAFT,
    GLUE_RECEIPT_JUNK,
    GLUE_RECEIPT_FAULT,
    GLUE_RECEIPT_ANSWERED,
    GLUE_RECEIPT_NEVER,
    GLUE_RECEIPT_NO_KEY,
    /* For ask. */
    GLUE_RECEIPT_CANNOT_ENCRYPT,
    GLUE_RECEIPT_OTHER_ADDRESS,
    GLUE_RECEIPT_SIGNER_NOT_VALID,
    GLUE_RECEIPT_SETTING,
} GlueReceiptReason;

typedef struct {
    EssReceiptRuling ruling;
    GlueReceiptMode mode;
    gboolean refused, own, attached, draft, junk;
    gboolean fault;    /* The settings or the ledger cannot be read. */
    gboolean answered; /* Sent, queued or declined before. */
    gboolean no_key;
    gboolean cannot_encrypt; /* The message was encrypted, and the receipt cannot be. */
    gboolean other_address;  /* It would go to someone besides the signer. */
    gboolean signer_not_valid;
} GlueReceiptFacts;

GlueReceiptReason glue_receipt_decide(const GlueReceiptFacts *facts);
GlueReceiptAction glue_receipt_reason_get_action(GlueReceiptReason reason);

/* The reason's name in JSON, and its translated sentence. Both are NULL for AUTOMATIC. */
const char *glue_receipt_reason_get_name(GlueReceiptReason reason, EssReceiptRuling ruling);
const char *glue_receipt_reason_get_text(GlueReceiptReason reason, EssReceiptRuling ruling);
