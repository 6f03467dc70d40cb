/* Who may translate labels from one policy into another (RFC 2634 section 3.4). */
#include "ui-glue/profile/internal.h"

gboolean glue_profile_may_add_translator(const GlueProfile *profile)
{
    return glue_profile_allows(profile, "user-translators");
}

gboolean glue_profile_trusts_translator(const GlueProfile *profile, EssCertificate *certificate,
                                        const char *from_oid, const char *to_oid)
{
    g_autofree char *fingerprint = ess_certificate_dup_fingerprint(certificate);
    const GlueRecord wanted = {.kind = GLUE_RECORD_TRANSLATOR,
                               .fingerprint = fingerprint,
                               .source = (char *)from_oid,
                               .policy = (char *)to_oid};

    return glue_store_find(profile->system, &wanted) != NULL ||
           (glue_profile_may_add_translator(profile) &&
            glue_store_find(profile->user, &wanted) != NULL);
}
