/*
 * One transaction on ledger.sqlite. After a fault it stays failed and its queries find nothing, so
 * only glue_ledger_finish() needs checking, and must be before anything that was read is trusted.
 */
#pragma once

#include "ui-glue/error.h"
#include "ui-glue/session.h"

typedef struct GlueLedger GlueLedger;
typedef struct GlueRows GlueRows;

typedef enum {
    GLUE_LEDGER_READ,  /* Creates nothing. A missing ledger is an empty one. */
    GLUE_LEDGER_WRITE, /* Keeps other writers out, and refuses a ledger that is damaged anywhere. */
} GlueLedgerMode;

/* Fails with GLUE_ERROR_PROFILE for a damaged or newer file, and otherwise GLUE_ERROR_FAILED. */
GlueLedger *glue_ledger_open(EssmailSession *session, GlueLedgerMode mode, GError **error);

/* Looks at every page. Fails as above. */
gboolean glue_ledger_check(GlueLedger *ledger, GError **error);

/* Commits, or reports the first fault as above. */
gboolean glue_ledger_finish(GlueLedger *ledger, GError **error);

/* Undoes an unfinished transaction. */
void glue_ledger_free(GlueLedger *ledger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueLedger, glue_ledger_free)

/* `types` has a letter for each parameter: i for gint64, t for text, b for GBytes. NULL is NULL. */
GlueRows *glue_ledger_query(GlueLedger *ledger, const char *sql, const char *types, ...);

/* The same for a statement that gives one number at most. Returns it, or 0. */
gint64 glue_ledger_run(GlueLedger *ledger, const char *sql, const char *types, ...);

gboolean glue_rows_next(GlueRows *rows);
gint64 glue_rows_get_int(GlueRows *rows, int column);
/* NULL for NULL. */
const char *glue_rows_get_text(GlueRows *rows, int column);
/* Empty for NULL. */
GBytes *glue_rows_dup_bytes(GlueRows *rows, int column);
void glue_rows_free(GlueRows *rows);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueRows, glue_rows_free)

static inline gint64 glue_ledger_now(void)
{
    return g_get_real_time() / G_USEC_PER_SEC;
}
