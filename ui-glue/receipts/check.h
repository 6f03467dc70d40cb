/* Validating a receipt against the user's records, and saying what came of it. */
#pragma once

#include "ui-glue/read/reading.h"
#include "ui-glue/receipts/sent.h"

typedef enum {
    GLUE_CHECK_VALID,
    GLUE_CHECK_NOT_ASKED, /* Valid, but from someone else. */
    GLUE_CHECK_INVALID,
    GLUE_CHECK_UNKNOWN_ORIGINAL,
    GLUE_CHECK_LOCKED, /* It claims to be a receipt, and opening it needs a password. */
    GLUE_CHECK_WITHHELD,
    GLUE_CHECK_NOT_A_RECEIPT,
} GlueCheckStatus;

typedef struct {
    GlueCheckStatus status;
    EssReceiptValidity validity;
    char *problem;           /* Why it is not valid, or NULL. */
    GBytes *identifier;      /* NULL unless it could be decoded. */
    char *in_reply_to;       /* NULL if it has no such header. */
    const EssSigner *signer; /* The one that the status is about, or NULL. */
    GPtrArray *valid;        /* EssSigner: all that signed validly for `record`. */
    JsonObject *record;      /* The message that it answers or claims to, or NULL. */
} GlueCheck;

/* Whether a signature round a shut envelope says that a receipt is inside (section 2.4, step 11).
 */
gboolean glue_message_hints_at_receipt(const EssMessage *message);

/*
 * Checks against `record`, or with NULL against the ledger, and writes nothing. The result borrows
 * from `reading`. Fails only if the ledger cannot be read.
 */
GlueCheck *glue_check_new(EssmailSession *session, const GlueReading *reading, JsonObject *record,
                          GError **error);
void glue_check_free(GlueCheck *check);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueCheck, glue_check_free)

/* Sets the members of a `receipt.check` reply. */
void glue_check_describe(const GlueCheck *check, JsonObject *object);

/* Lines of plain text, each ending in a line break. */
char *glue_check_dup_text(const GlueCheck *check);
