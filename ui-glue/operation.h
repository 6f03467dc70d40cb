/* What essmail_call() runs. Each folder of ui-glue has one table of operations. */
#pragma once

#include "ui-glue/error.h"
#include "ui-glue/json.h"
#include "ui-glue/session.h"

typedef struct {
    EssmailSession *session;
    JsonObject *arguments; /* Never NULL. */
    GBytes *data;          /* Never NULL. The host's memory: keep nothing of it in the session. */
    JsonObject *result;    /* Empty, for the handler to fill. Dropped on failure. */
    GBytes *output;        /* The handler may give the reply's data here. Dropped on failure. */
    JsonObject *details;   /* On failure, its members join "code" and "message". */
} GlueCall;

typedef enum {
    GLUE_NEEDS_NOTHING = 0,
    /* Call glue_session_need_nss() first. */
    GLUE_NEEDS_NSS = 1 << 0,
} GlueNeeds;

typedef struct {
    const char *name;
    gboolean (*run)(GlueCall *call, GError **error);
    GlueNeeds needs;
} GlueOperation;

/* Each ends with an entry whose name is NULL. */
extern const GlueOperation glue_profile_operations[];
extern const GlueOperation glue_read_operations[];
extern const GlueOperation glue_compose_operations[];
extern const GlueOperation glue_receipts_operations[];
extern const GlueOperation glue_list_operations[];

/* A string argument that must be there. Fails with GLUE_ERROR_USAGE. */
const char *glue_call_need_string(const GlueCall *call, const char *name, GError **error);
