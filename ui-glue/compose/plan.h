/* What the sender asked for, with labels and addresses resolved. It lasts for one call. */
#pragma once

#include "ui-glue/compose/choice.h"
#include "ui-glue/operation.h"

typedef struct {
    EssmailSession *session;
    JsonObject *arguments; /* Lent, like `options` within it. */
    JsonObject *options;

    const char *from;
    GStrv visible;    /* To and Cc. */
    GStrv blind;      /* Bcc, less those who are visible too, and the sender. */
    GStrv recipients; /* Everyone, once. */

    GlueChoice *label; /* Both may be NULL. */
    GlueChoice *outer_label;
    GPtrArray *equivalents; /* GlueChoice. */
    GPtrArray *inherited;   /* GlueChoice: those of the mail that this one quotes or carries. */

    gboolean requests_receipts;
    EssReceiptsFrom receipts_from;
    GStrv receipt_list;
    GStrv receipts_to;

    gboolean encrypt;
    gboolean triple_wrap;
} GlueSendPlan;

/* Reads the call's "options", "from", "to" and "bcc". Fails for options that make no sense. */
GlueSendPlan *glue_send_plan_new(GlueCall *call, GError **error);
void glue_send_plan_free(GlueSendPlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueSendPlan, glue_send_plan_free)

/* Whether `options` ask for anything that a client without ESS cannot write. */
gboolean glue_options_need_sealing(JsonObject *options);

/* Whether the label, or one that was inherited, calls for encryption. */
gboolean glue_send_plan_is_sensitive(const GlueSendPlan *plan);

gboolean glue_addresses_have(char *const *addresses, const char *address);
