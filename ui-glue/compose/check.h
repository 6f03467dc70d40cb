/* What stands between a plan and sending it. */
#pragma once

#include "ui-glue/compose/plan.h"

typedef struct {
    GPtrArray *problems; /* GError. Each stops the send. */
    JsonArray *warnings; /* {"kind", "text"} */
    char *lowered;       /* What the sender must confirm, or NULL. */

    /* With GLUE_CHECK_SENDING, and of use only if there are no problems. */
    EssCertificate *signer;
    EssRecipients *readers; /* The recipients and the sender, if the mail is to be encrypted. */
} GlueFindings;

typedef enum {
    GLUE_CHECK_EDITING, /* Leaves out the keys, whose look-up may ask for a password. */
    GLUE_CHECK_SENDING,
} GlueCheckStage;

/* `seals` is FALSE for mail that the host sends by itself. Never returns NULL. */
GlueFindings *glue_check_plan(const GlueSendPlan *plan, gboolean seals, GlueCheckStage stage);
void glue_findings_free(GlueFindings *findings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueFindings, glue_findings_free)

void glue_findings_warn(GlueFindings *findings, const char *kind, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Fails, by name, for a recipient whose known clearance falls short of a label of attached mail. */
gboolean glue_check_attached(const GlueSendPlan *plan, const GlueChoice *label, GError **error);

/* Whether the policy allows the label, and `clearance`, if there is one, covers it. */
gboolean glue_check_label(const GlueChoice *label, EssLabelAge age, const EssClearance *clearance,
                          GError **error);

/* The sender's certificate: the host's choice if it makes one, or else the newest. */
EssCertificate *glue_send_plan_dup_own_certificate(const GlueSendPlan *plan, EssKeyUse use,
                                                   GError **error);
