/* The access table: pure functions of what a message says and of who reads it. */
#pragma once

#include "ui-glue/profile/profile.h"

/* From the mildest to the most severe. */
typedef enum {
    GLUE_ACCESS_ALLOW,
    GLUE_ACCESS_WARN,
    GLUE_ACCESS_DENY,
} GlueAccess;

typedef enum {
    GLUE_REASON_NOT_CLEARED,
    GLUE_REASON_LABEL_NOT_IN_POLICY,
    GLUE_REASON_UNKNOWN_POLICY,
    GLUE_REASON_LABEL_UNVERIFIED,
    GLUE_REASON_LABEL_MALFORMED,
    GLUE_REASON_LABELS_DIFFER,
    GLUE_REASON_HISTORY_DIFFERS,
    GLUE_REASON_SENDER_MISMATCH,
    GLUE_REASON_CANNOT_DECRYPT,
    /* The rest mean that no verdict could be reached. */
    GLUE_REASON_NOT_DECRYPTED,
    GLUE_REASON_MALFORMED,
    GLUE_REASON_LIMIT,
    GLUE_REASON_UNSUPPORTED,
    GLUE_REASON_ERROR,
} GlueReason;

/* Who reads: the user, or a member of a list. A look-up that fails withholds the content. */
typedef struct {
    GlueSettings settings;
    /* Lends the policy, or NULL if it is not installed. */
    gboolean (*lookup_policy)(gpointer data, const char *oid, EssPolicy **policy, GError **error);
    /* Gives the clearance, or NULL for none. */
    gboolean (*dup_clearance)(gpointer data, const char *oid, EssClearance **clearance,
                              GError **error);
    gboolean (*trusts_translator)(gpointer data, EssCertificate *certificate, const char *from_oid,
                                  const char *to_oid);
    gpointer data;
} GlueReader;

typedef struct {
    GlueReason reason;
    GlueAccess access;
    char *detail; /* A sentence on this case, or NULL. */
} GlueFinding;

/* A label that a verified signer carries. */
typedef struct {
    EssLabel *original;
    EssLabel *label;            /* The one judged: the original, or a trusted equivalent of it. */
    EssPolicy *policy;          /* That of `label`. NULL if it is not installed. */
    EssCertificate *translator; /* Who vouched for the equivalent, or NULL. */
    gboolean passed;
    guint layer; /* Counted from the outside. */
} GlueLabel;

/* An equivalent label that lacks only the user's trust in its signer. */
typedef struct {
    EssCertificate *certificate;
    char *from_oid;
    char *to_oid;
} GlueOffer;

typedef struct {
    GlueAccess access;     /* Of the message with all its parts. */
    GlueAccess own_access; /* Of its own layers alone. */
    GPtrArray *findings;   /* GlueFinding, those of its parts included. */
    GPtrArray *labels;     /* GlueLabel, from the outside in; not those of its parts. */
    GPtrArray *parts;      /* GlueVerdict, one for each of ess_message_get_parts(). */
    GlueOffer offer;       /* All NULL if there is none. */
    /* The verified innermost signer of the plaintext, or NULL. It belongs to the message. */
    const EssSigner *author;
    char *author_address;
} GlueVerdict;

GlueVerdict *glue_decide(const EssMessage *message, const GlueReader *reader);
void glue_verdict_free(GlueVerdict *verdict);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueVerdict, glue_verdict_free)

/* Whether the layers read so far permit decrypting the next. `reader` is a GlueReader. */
gboolean glue_may_decrypt(const EssMessage *message, gpointer reader);

/* The label that marks one layer: a refused one before the others, then the highest. May be NULL.
 */
const GlueLabel *glue_verdict_get_layer_label(const GlueVerdict *verdict, guint layer);

/* The label that marks the message: its innermost, or without one, that of a part. May be NULL. */
const GlueLabel *glue_verdict_get_label(const GlueVerdict *verdict);

/* ---- One layer at a time, which needs neither keys nor mail ---------------------------------- */

/* What one signer claims. */
typedef struct {
    const EssAttributes *attributes;
    gboolean verified;
    EssCertificate *certificate; /* May be NULL. */
    const char *problem;         /* Why it is not verified, or NULL. */
} GlueClaim;

GlueVerdict *glue_verdict_new(void);
void glue_verdict_add_finding(GlueVerdict *verdict, GlueReason reason, GlueAccess access,
                              const char *detail);
void glue_judge_layer(GlueVerdict *verdict, guint layer, const GlueClaim *claims, gsize count,
                      const GlueReader *reader);
