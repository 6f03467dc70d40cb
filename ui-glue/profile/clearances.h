/* Where clearances come from, and which of them is in force. */
#pragma once

#include "ui-glue/profile/internal.h"

/* In order of rank. The last two rank alike, and add up. */
typedef enum {
    GLUE_ORIGIN_ADMINISTRATOR,
    GLUE_ORIGIN_SETTINGS,
    GLUE_ORIGIN_CERTIFICATE,
    GLUE_ORIGIN_ATTRIBUTE_CERTIFICATE,
} GlueOrigin;

/* One clearance from one source, or one source that fails to give any. */
typedef struct {
    GlueOrigin origin;
    const GlueRecord *record; /* NULL for a certificate. */
    gboolean locked;          /* Whether the record is the administrator's. */
    EssClearance *clearance;  /* May be NULL if there is a problem. */
    char *issuer;             /* The subject of who vouches for it, or NULL. */
    gint64 not_after;         /* Of an attribute certificate, else 0. */
    char *problem;            /* Why it does not count, or NULL. */
} GlueGrant;

/* GlueGrant: all that is stored, and all that the user's certificates assert. */
GPtrArray *glue_clearances_list(GlueProfile *profile, GError **error);

/* Where it comes from, in words. */
char *glue_clearances_dup_origin(const GlueGrant *grant);

/* Why it is not in force, or NULL. */
const char *glue_clearances_get_problem(GlueProfile *profile, const GlueGrant *grant);

/* Fails with GLUE_ERROR_LOCKED if the user's own setting would not count. `address` may be NULL. */
gboolean glue_clearances_check_own(const GlueProfile *profile, const char *oid, const char *address,
                                   GError **error);

/* Verifies an attribute certificate for `address`, or with NULL for the user. NSS must run. */
EssAttributeCertificate *glue_clearances_verify(const GlueProfile *profile, GBytes *file,
                                                const char *address, GError **error);
