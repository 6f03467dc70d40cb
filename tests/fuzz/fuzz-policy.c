/* SPIF and Trustedbird policies, and STANAG 4774 labels. */
#include "tests/fuzz/harness.h"

#define MOST_TRIED 4

static void translate(const EssPolicy *policy, const EssLabel *label)
{
    const GPtrArray *others = ess_policy_get_equivalents(policy);
    const EssPolicy *example = harness_policy();

    for (guint i = 0; i <= MIN(others->len, MOST_TRIED); i++) {
        const char *oid = i < others->len ? ((const EssEquivalentPolicy *)others->pdata[i])->oid
                                          : ess_policy_get_oid(example);
        const EssPolicy *target = g_str_equal(oid, ess_policy_get_oid(example)) ? example : NULL;
        g_autoptr(EssLabel) translated = ess_policy_translate(policy, label, oid, target, NULL);

        if (translated != NULL)
            harness_use_label(example, translated, harness_clearance());
    }
}

/* Each tag gives a label, with the next class and the next of its own values. */
static void use_policy(const EssPolicy *policy)
{
    const GPtrArray *classes = ess_policy_get_classes(policy);
    const GPtrArray *tags = ess_policy_get_tags(policy);

    for (guint i = 0; i <= MIN(tags->len, MOST_TRIED); i++) {
        const EssClass *class = classes->pdata[i % classes->len];
        const GPtrArray *values = i < tags->len ? ((const EssTag *)tags->pdata[i])->values : NULL;
        const EssTagValue *value =
            values != NULL && values->len > 0 ? values->pdata[i % values->len] : NULL;
        const char *selectors[] = {value != NULL ? value->selector : NULL, NULL};
        g_autoptr(EssLabel) label =
            ess_policy_build_label(policy, class->name, selectors, "A", NULL);
        g_autoptr(EssClearance) clearance =
            ess_clearance_new(policy, class->name, NULL, selectors, NULL);

        if (label == NULL)
            continue;
        harness_use_label(policy, label, clearance);
        translate(policy, label);
    }

    g_autoptr(EssLabel) theirs = ess_policy_build_label(
        harness_policy(), "SECRET", (const char *[]){"Data=LEGAL", NULL}, NULL, NULL);
    EssLabel *ours =
        ess_policy_translate(harness_policy(), theirs, ess_policy_get_oid(policy), policy, NULL);
    g_clear_pointer(&ours, ess_label_unref);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) file = g_bytes_new_static(data, size);
    g_autoptr(EssPolicy) policy = ess_policy_parse(file, NULL);
    g_autofree char *oid = NULL;

    ess_policy_peek(file, &oid, NULL, NULL);
    if (policy != NULL) {
        g_assert_cmpstr(oid, ==, ess_policy_get_oid(policy));
        use_policy(policy);
        return 0;
    }

    g_autofree char *named = ess_label_file_dup_policy(file, NULL);
    g_autoptr(EssLabel) label =
        named != NULL ? ess_policy_read_label(harness_policy(), file, NULL) : NULL;
    if (label != NULL)
        harness_use_label(harness_policy(), label, harness_clearance());
    return 0;
}
