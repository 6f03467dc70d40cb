/* The mail list agent: who may post, who gets a copy, and who is told what. */
#pragma once

#include "ui-glue/operation.h"

typedef struct {
    const char *address;
    const GPtrArray *members; /* Addresses. */
    const GPtrArray *posters; /* Addresses, or NULL if anyone may post. */
    EssMlReceiptPolicy receipt_policy;
    const GPtrArray *receipt_names; /* EssNames, or NULL. */
} GlueList;

/* What became of a message. Only the error is for its sender; all this is for the administrator. */
typedef struct {
    JsonArray *recipients;
    JsonArray *skipped;    /* {address, reason, text} */
    GPtrArray *complaints; /* Sentences on lines of the list's files that were left out. */
    GPtrArray *notes;      /* Sentences that the sender must never see. */
    char *alert;           /* A text to be mailed as well, or NULL. */
} GlueOutcome;

/* Returns the mail for outcome->recipients. The outcome is filled in after a failure too. */
GBytes *glue_list_expand(EssmailSession *session, const GlueList *list, GBytes *input,
                         GlueOutcome *outcome, GError **error);
