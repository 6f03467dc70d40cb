/* What to do about the request for a receipt in a message that the user reads. */
#pragma once

#include "ui-glue/json.h"
#include "ui-glue/read/reading.h"
#include "ui-glue/receipts/action.h"
#include "ui-glue/receipts/answers.h"

typedef struct {
    GlueReceiptAction action;
    GlueReceiptReason reason;
    char *text; /* The reason in a sentence, or NULL for "send". */
    gboolean accept_weak;
    EssReceiptDuty *duty;
    char *from; /* With `signer`: as whom the user would answer, or NULL. */
    EssCertificate *signer;
    gboolean signer_was_named; /* By the host, so that no other is to be picked. */
    GPtrArray *encrypt_to;     /* EssCertificate, or NULL to send in clear. */
    GPtrArray *keys;           /* GBytes: what the ledger knows this request by. */
    GlueAnswer answer;         /* What was done about it earlier. */
    GError *fault;             /* With GLUE_RECEIPT_FAULT. */
} GluePlan;

/* Never NULL. It asks for no password and writes nothing. `context` is as in receipts.h. */
GluePlan *glue_plan_new(EssmailSession *session, const GlueReading *reading, JsonObject *context);
void glue_plan_free(GluePlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GluePlan, glue_plan_free)

/* Sets "action", "reason", "text", "to", "from", "encrypt" and "answer". */
void glue_plan_describe(const GluePlan *plan, JsonObject *object);

/* The user's setting, or FALSE if the settings cannot be read. */
gboolean glue_receipts_accept_weak(EssmailSession *session);
