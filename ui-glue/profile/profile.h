/*
 * What the user and the administrator have stored, as one view in which the administrator wins.
 * docs/formats.md describes the files. This is the only header that other folders need.
 *
 * A file that is damaged, or from a later release, makes the look-ups that depend on it fail with
 * GLUE_ERROR_PROFILE. Treat that as a refusal, never as "not installed" or "not known".
 */
#pragma once

#include "ui-glue/error.h"
#include "ui-glue/session.h"

typedef struct GlueProfile GlueProfile;

/*
 * The session's profile, reloaded if any process has changed it since the last call. It, and all
 * that it lends, last until the call ends. Fails if a settings file is unusable, so mail without a
 * label should not depend on it.
 */
GlueProfile *glue_profile_get(EssmailSession *session, GError **error);

/*
 * A text that changes with the settings, the policies, the administrator's files, and the NSS
 * database's certificates and trust. Unless files have changed it costs only stat() calls.
 */
const char *glue_profile_get_stamp(EssmailSession *session);

/* ---- Settings ------------------------------------------------------------------------------- */

typedef enum {
    GLUE_RECEIPTS_AUTO,
    GLUE_RECEIPTS_ASK,
    GLUE_RECEIPTS_NEVER,
} GlueReceiptMode;

typedef struct {
    gboolean warn_unknown_policy;   /* unknown-policy=warn */
    gboolean warn_unverified_label; /* unverified-label=warn */
    gboolean accept_weak;           /* weak-algorithms=accept */
    GlueReceiptMode receipts;
    gboolean require_label;
    gboolean signing_certificate_v1; /* signing-certificate=both */
} GlueSettings;

const GlueSettings *glue_profile_get_settings(const GlueProfile *profile);

/* Text kept for one sending address, or NULL. `locked`, unless NULL, says whose it is. */
char *glue_profile_dup_identity_value(const GlueProfile *profile, const char *address,
                                      const char *key, gboolean *locked);
/* NULL removes it. Fails with GLUE_ERROR_LOCKED, or as any write does. */
gboolean glue_profile_set_identity_value(GlueProfile *profile, const char *address, const char *key,
                                         const char *value, GError **error);

/* ---- Policies ------------------------------------------------------------------------------- */

/* Lends the policy with that OID, or NULL if none is installed. It parses no other policy. */
gboolean glue_profile_lookup_policy(GlueProfile *profile, const char *oid, EssPolicy **policy,
                                    GError **error);

/* Lends the policy that a user named. Fails with GLUE_ERROR_BAD_INPUT if there is none. */
EssPolicy *glue_profile_find_policy(GlueProfile *profile, const char *name_or_oid, GError **error);

/* EssPolicy: all that load, by name. Free the array; the policies are lent. */
GPtrArray *glue_profile_list_policies(GlueProfile *profile);

/* ---- Clearances ----------------------------------------------------------------------------- */

/*
 * The user's clearance under the policy `oid`, or NULL for none. The administrator's outranks that
 * of the settings, which outranks those of certificates and attribute certificates. The caller
 * unrefs it. Starts NSS if it comes to certificates, and never prompts.
 */
gboolean glue_profile_dup_clearance(GlueProfile *profile, const char *oid, EssClearance **clearance,
                                    GError **error);

/*
 * The same for someone else: what was set for `address`, or else what `certificate` asserts. Either
 * may be NULL; without a certificate, the address's own for encryption is looked up. A NULL
 * `clearance` means "not known". One that is known may still fall short: ask ess_policy_decide().
 */
gboolean glue_profile_dup_clearance_of(GlueProfile *profile, const char *address,
                                       EssCertificate *certificate, const char *oid,
                                       EssClearance **clearance, GError **error);

/* Only what was set for `address`, or NULL. It looks at no certificate. */
gboolean glue_profile_dup_clearance_set_for(GlueProfile *profile, const char *address,
                                            const char *oid, EssClearance **clearance,
                                            GError **error);

/* ---- Trust and identity --------------------------------------------------------------------- */

/* Whether `certificate` may translate labels from the one policy into the other. */
gboolean glue_profile_trusts_translator(const GlueProfile *profile, EssCertificate *certificate,
                                        const char *from_oid, const char *to_oid);

/* Whether the user is allowed to add a translator, so that offering a review makes sense. */
gboolean glue_profile_may_add_translator(const GlueProfile *profile);

/* The addresses of the certificates whose keys the user holds, in lower case. Starts NSS. */
GStrv glue_profile_dup_own_addresses(GlueProfile *profile, GError **error);
