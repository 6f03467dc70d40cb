/* The ledger's record of the requests that the user has answered, and the outbox of receipts. */
#pragma once

#include "ui-glue/json.h"
#include "ui-glue/receipts/ledger.h"

typedef enum {
    GLUE_ANSWER_QUEUED,
    GLUE_ANSWER_SENT,
    GLUE_ANSWER_DECLINED,
    GLUE_ANSWER_REVOKED, /* Dropped, because the requester's certificate was found revoked. */
} GlueAnswerState;

typedef struct {
    gint64 id; /* 0 for none. */
    GlueAnswerState state;
    gint64 time; /* When it came to that state. */
    GStrv to;
    gboolean encrypted;
} GlueAnswer;

void glue_answer_clear(GlueAnswer *answer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(GlueAnswer, glue_answer_clear)

/* These two fill a cleared `answer`, or leave it so. `keys` holds GBytes. */
void glue_answer_find(GlueLedger *ledger, const GPtrArray *keys, GlueAnswer *answer);
void glue_answer_load(GlueLedger *ledger, gint64 id, GlueAnswer *answer);

/* {"id", "state", "time", "to", "encrypted", "text"} */
JsonObject *glue_answer_describe(const GlueAnswer *answer);
char *glue_answer_dup_text(const GlueAnswer *answer);

/* A receipt on its way out. */
typedef struct {
    const char *from;
    char **to;
    gboolean encrypted;
    GBytes *mail;
    const EssSigner *requester;
} GlueOutgoingReceipt;

/* Answers the request known by `keys`: queues `receipt`, or with NULL declines. Returns its id. */
gint64 glue_answer_add(GlueLedger *ledger, const GPtrArray *keys,
                       const GlueOutgoingReceipt *receipt);

/* Ends a queued answer, and forgets its mail. */
void glue_answer_close(GlueLedger *ledger, gint64 id, GlueAnswerState state);

/* Notes that a queued receipt has reached these addresses. With the last one it is sent. */
void glue_answer_note_delivery(GlueLedger *ledger, gint64 id, char **delivered);

/* A queued receipt's mail, or NULL. Sets "from", "remaining", "chain" and "requester_valid". */
GBytes *glue_answer_dup_queued(GlueLedger *ledger, gint64 id, JsonObject *object);

/* Adds the description of each queued answer, oldest first. */
void glue_answer_list_queued(GlueLedger *ledger, JsonArray *array);
