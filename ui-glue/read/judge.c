/* The verdict on one layer (RFC 2634 sections 3.1.2, 3.4.2 and 4.1). */
#include "ui-glue/read/verdict.h"

typedef struct {
    GlueVerdict *verdict;
    guint index;
    const GlueClaim *claims;
    gsize count;
    const GlueReader *reader;
} Layer;

static GlueAccess relaxed_if(gboolean setting)
{
    return setting ? GLUE_ACCESS_WARN : GLUE_ACCESS_DENY;
}

static EssLabel *verified_label(const GlueClaim *claim)
{
    return claim->verified ? ess_attributes_get_label(claim->attributes) : NULL;
}

static gboolean policies_all_differ(const EssLabel *original, const GPtrArray *equivalents)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);

    g_hash_table_add(seen, (gpointer)ess_label_get_policy(original));
    for (guint i = 0; i < equivalents->len; i++) {
        if (!g_hash_table_add(seen, (gpointer)ess_label_get_policy(equivalents->pdata[i])))
            return FALSE;
    }
    return TRUE;
}

/* Replaces the label by the first usable equivalent in `claim`, if there is one. */
static gboolean try_equivalents(const Layer *layer, const GlueClaim *claim, GlueLabel *label,
                                GlueOffer *offer, GError **error)
{
    const GlueReader *reader = layer->reader;
    const GPtrArray *equivalents = ess_attributes_get_equivalent_labels(claim->attributes);
    const char *from = ess_label_get_policy(label->original);

    if (equivalents == NULL || claim->certificate == NULL ||
        !policies_all_differ(label->original, equivalents))
        return TRUE;
    for (guint i = 0; i < equivalents->len; i++) {
        const char *to = ess_label_get_policy(equivalents->pdata[i]);
        EssPolicy *policy = NULL;

        if (!reader->lookup_policy(reader->data, to, &policy, error))
            return FALSE;
        if (policy == NULL)
            continue;
        if (reader->trusts_translator(reader->data, claim->certificate, from, to)) {
            ess_label_unref(label->label);
            label->label = ess_label_ref(equivalents->pdata[i]);
            label->policy = ess_policy_ref(policy);
            label->translator = ess_certificate_ref(claim->certificate);
            break;
        }
        if (offer->certificate == NULL)
            *offer = (GlueOffer){claim->certificate, (char *)from, (char *)to};
    }
    return TRUE;
}

/* `offer` borrows from the claims. */
static gboolean find_policy(const Layer *layer, GlueLabel *label, GlueOffer *offer, GError **error)
{
    const GlueReader *reader = layer->reader;
    EssPolicy *policy = NULL;

    if (!reader->lookup_policy(reader->data, ess_label_get_policy(label->original), &policy, error))
        return FALSE;
    if (policy != NULL)
        label->policy = ess_policy_ref(policy);

    /* A gateway may add the equivalents under a signature of its own. */
    for (gsize i = 0; i < layer->count && label->policy == NULL; i++) {
        const EssLabel *own = verified_label(&layer->claims[i]);

        if (own != NULL && ess_label_equal(own, label->original) &&
            !try_equivalents(layer, &layer->claims[i], label, offer, error))
            return FALSE;
    }
    return TRUE;
}

static void note_unknown_policy(const Layer *layer, const GlueLabel *label, const GlueOffer *offer)
{
    GlueVerdict *verdict = layer->verdict;
    g_autoptr(EssMarking) numbers = ess_marking_new(NULL, label->original, NULL);
    g_autofree char *detail = g_strdup_printf(_("The label reads: %s."), numbers->text);

    glue_verdict_add_finding(verdict, GLUE_REASON_UNKNOWN_POLICY,
                             relaxed_if(layer->reader->settings.warn_unknown_policy), detail);
    if (offer->certificate != NULL && verdict->offer.certificate == NULL)
        verdict->offer = (GlueOffer){ess_certificate_ref(offer->certificate),
                                     g_strdup(offer->from_oid), g_strdup(offer->to_oid)};
}

static gboolean judge_label(const Layer *layer, GlueLabel *label, GError **error)
{
    const GlueReader *reader = layer->reader;
    g_autoptr(EssClearance) clearance = NULL;
    g_autofree char *cause = NULL;
    GlueOffer offer = {0};

    if (!find_policy(layer, label, &offer, error))
        return FALSE;
    if (label->policy == NULL) {
        note_unknown_policy(layer, label, &offer);
        return TRUE;
    }
    if (!reader->dup_clearance(reader->data, ess_policy_get_oid(label->policy), &clearance, error))
        return FALSE;

    EssDecision decision = ess_policy_decide(label->policy, label->label, clearance, &cause);
    label->passed = decision == ESS_DECISION_ALLOW;
    if (!label->passed)
        glue_verdict_add_finding(layer->verdict,
                                 decision == ESS_DECISION_NOT_CLEARED
                                     ? GLUE_REASON_NOT_CLEARED
                                     : GLUE_REASON_LABEL_NOT_IN_POLICY,
                                 GLUE_ACCESS_DENY, cause);
    return TRUE;
}

static gboolean add_label(const Layer *layer, EssLabel *original)
{
    GlueLabel *label = g_new0(GlueLabel, 1);
    g_autoptr(GError) error = NULL;

    label->original = ess_label_ref(original);
    label->label = ess_label_ref(original);
    label->layer = layer->index;
    g_ptr_array_add(layer->verdict->labels, label);
    if (!judge_label(layer, label, &error))
        glue_verdict_add_finding(layer->verdict, GLUE_REASON_ERROR, GLUE_ACCESS_DENY,
                                 error->message);
    return label->passed;
}

static gboolean is_repeat(const Layer *layer, gsize index)
{
    for (gsize i = 0; i < index; i++) {
        const EssLabel *earlier = verified_label(&layer->claims[i]);

        if (earlier != NULL && ess_label_equal(earlier, verified_label(&layer->claims[index])))
            return TRUE;
    }
    return FALSE;
}

static void judge_labels(const Layer *layer)
{
    const GlueClaim *unverified = NULL;
    guint distinct = 0;
    gboolean one_has_none = FALSE;
    gboolean all_pass = TRUE;

    for (gsize i = 0; i < layer->count; i++) {
        const GlueClaim *claim = &layer->claims[i];
        EssLabel *label = ess_attributes_get_label(claim->attributes);
        const GError *fault =
            ess_attributes_get_fault(claim->attributes, ESS_ATTRIBUTE_SECURITY_LABEL);

        if (fault != NULL) {
            glue_verdict_add_finding(layer->verdict, GLUE_REASON_LABEL_MALFORMED, GLUE_ACCESS_DENY,
                                     fault->message);
        } else if (label == NULL) {
            one_has_none |= claim->verified;
        } else if (!claim->verified) {
            unverified = unverified != NULL ? unverified : claim;
        } else if (!is_repeat(layer, i)) {
            distinct++;
            all_pass &= add_label(layer, label);
        }
    }
    if (distinct == 0 && unverified != NULL)
        glue_verdict_add_finding(layer->verdict, GLUE_REASON_LABEL_UNVERIFIED,
                                 relaxed_if(layer->reader->settings.warn_unverified_label),
                                 unverified->problem);
    if (distinct > 1 || (distinct == 1 && one_has_none))
        glue_verdict_add_finding(layer->verdict, GLUE_REASON_LABELS_DIFFER, relaxed_if(all_pass),
                                 NULL);
}

/* Signers without a history do not count: a gateway need not be a list. */
static void judge_histories(const Layer *layer)
{
    GBytes *first = NULL;
    guint histories = 0;
    gboolean differ = FALSE;

    for (gsize i = 0; i < layer->count; i++) {
        const EssAttributes *attributes = layer->claims[i].attributes;
        GBytes *history =
            ess_attributes_get_encoded(attributes, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY);
        gboolean faulty =
            ess_attributes_get_fault(attributes, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY) != NULL;

        if (!layer->claims[i].verified || (history == NULL && !faulty))
            continue;
        histories++;
        if (first == NULL)
            first = history;
        differ |= faulty || !g_bytes_equal(first, history);
    }
    if (histories > 1 && differ)
        glue_verdict_add_finding(layer->verdict, GLUE_REASON_HISTORY_DIFFERS, GLUE_ACCESS_DENY,
                                 NULL);
}

void glue_judge_layer(GlueVerdict *verdict, guint layer, const GlueClaim *claims, gsize count,
                      const GlueReader *reader)
{
    Layer facts = {verdict, layer, claims, count, reader};

    judge_labels(&facts);
    judge_histories(&facts);
}
