#include "ui-glue/list/holder.h"

static gboolean lookup_policy(gpointer data, const char *oid, EssPolicy **policy, GError **error)
{
    const GlueHolder *holder = data;

    return glue_profile_lookup_policy(holder->profile, oid, policy, error);
}

static gboolean dup_clearance(gpointer data, const char *oid, EssClearance **clearance,
                              GError **error)
{
    const GlueHolder *holder = data;

    if (holder->certificate == NULL)
        return glue_profile_dup_clearance_set_for(holder->profile, holder->address, oid, clearance,
                                                  error);
    if (!holder->is_list)
        return glue_profile_dup_clearance_of(holder->profile, holder->address, holder->certificate,
                                             oid, clearance, error);
    if (!glue_profile_dup_clearance_set_for(holder->profile, holder->address, oid, clearance,
                                            error))
        return FALSE;
    return *clearance != NULL || glue_profile_dup_clearance(holder->profile, oid, clearance, error);
}

static gboolean trusts_translator(gpointer data, EssCertificate *certificate, const char *from_oid,
                                  const char *to_oid)
{
    const GlueHolder *holder = data;

    return glue_profile_trusts_translator(holder->profile, certificate, from_oid, to_oid);
}

GlueReader glue_holder_as_reader(GlueHolder *holder)
{
    GlueSettings settings = {.accept_weak =
                                 glue_profile_get_settings(holder->profile)->accept_weak};

    return (GlueReader){settings, lookup_policy, dup_clearance, trusts_translator, holder};
}

const GlueFinding *glue_verdict_find_refusal(const GlueVerdict *verdict)
{
    const GlueFinding *found = NULL;

    for (guint i = 0; i < verdict->findings->len; i++) {
        const GlueFinding *finding = verdict->findings->pdata[i];

        if (finding->access == GLUE_ACCESS_DENY &&
            (found == NULL || finding->reason == GLUE_REASON_ERROR))
            found = finding;
    }
    return found;
}
