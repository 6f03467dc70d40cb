/* The access table for one layer, on claims alone: no keys, no mail and no profile. */
#include "tests/support/fixture.h"
#include "ui-glue/read/explain.h"

typedef struct {
    EssPolicy *policy;
    gboolean policy_fails;
    gboolean clearance_fails;
} Desk;

static gboolean lookup_policy(gpointer data, const char *oid, EssPolicy **policy, GError **error)
{
    const Desk *desk = data;

    *policy = strcmp(oid, ess_policy_get_oid(desk->policy)) == 0 ? desk->policy : NULL;
    return !desk->policy_fails || glue_fail(error, GLUE_ERROR_PROFILE, "Damaged.");
}

static gboolean dup_clearance(gpointer data, const char *oid G_GNUC_UNUSED,
                              EssClearance **clearance, GError **error)
{
    const Desk *desk = data;

    *clearance = ess_clearance_new(desk->policy, "INTERNAL", NULL, NULL, NULL);
    return !desk->clearance_fails || glue_fail(error, GLUE_ERROR_PROFILE, "Damaged.");
}

static EssPolicy *load_policy(const char *name)
{
    g_autoptr(GBytes) xml = fixture_source(name);

    return ess_policy_parse(xml, NULL);
}

typedef struct {
    const char *name;
    /* One word for each signer: a class, "none" or "foreign", after "?" if it is not verified. */
    const char *signers;
    GlueSettings settings;
    Desk desk;
    const char *verdict;
} Case;

static const Case cases[] = {
    {"no-label", "none ?none", .verdict = "allow"},
    {"cleared", "INTERNAL", .verdict = "allow"},
    {"same-twice", "INTERNAL INTERNAL", .verdict = "allow"},
    {"unverified-beside-verified", "?SECRET INTERNAL ?none", .verdict = "allow"},
    {"not-cleared", "SECRET", .verdict = "deny not-cleared"},
    {"unverified-grants-nothing", "?PUBLIC SECRET", .verdict = "deny not-cleared"},
    {"unverified", "?PUBLIC none", .verdict = "deny label-unverified"},
    {"unverified-relaxed",
     "?PUBLIC",
     {.warn_unverified_label = TRUE},
     .verdict = "warn label-unverified"},
    {"unknown", "foreign", {.warn_unverified_label = TRUE}, .verdict = "deny unknown-policy"},
    {"unknown-relaxed", "foreign", {.warn_unknown_policy = TRUE}, .verdict = "warn unknown-policy"},
    {"differ", "PUBLIC INTERNAL", .verdict = "warn labels-differ"},
    {"one-has-none", "none PUBLIC", .verdict = "warn labels-differ"},
    {"differ-and-refused", "PUBLIC SECRET", .verdict = "deny not-cleared labels-differ"},
    {"differ-and-unknown",
     "PUBLIC foreign",
     {.warn_unknown_policy = TRUE},
     .verdict = "deny unknown-policy labels-differ"},
    {"policy-error", "PUBLIC", {.warn_unknown_policy = TRUE}, {.policy_fails = TRUE}, "deny error"},
    {"clearance-error", "PUBLIC", .desk.clearance_fails = TRUE, .verdict = "deny error"},
};

static void test_case(gconstpointer data)
{
    const Case *test = data;
    g_autoptr(EssPolicy) policy = load_policy("policies/example-company.xml");
    g_autoptr(EssPolicy) foreign = load_policy("policies/x411.xml");
    g_auto(GStrv) words = g_strsplit(test->signers, " ", -1);
    g_autoptr(GPtrArray) owned =
        g_ptr_array_new_with_free_func((GDestroyNotify)ess_attributes_free);
    g_autoptr(GlueVerdict) verdict = glue_verdict_new();
    Desk desk = test->desk;
    GlueReader reader = {test->settings, lookup_policy, dup_clearance, NULL, &desk};
    GlueClaim claims[3] = {0};

    desk.policy = policy;
    for (gsize i = 0; words[i] != NULL; i++) {
        gboolean verified = words[i][0] != '?';
        const char *word = &words[i][!verified];
        g_autoptr(EssLabel) label =
            strcmp(word, "foreign") == 0
                ? ess_policy_build_label(foreign, "SECRET", NULL, NULL, NULL)
                : ess_policy_build_label(policy, word, NULL, NULL, NULL);

        g_ptr_array_add(owned, ess_attributes_new());
        if (strcmp(word, "none") != 0)
            ess_attributes_set_label(owned->pdata[i], label);
        claims[i] = (GlueClaim){.attributes = owned->pdata[i], .verified = verified};
    }
    glue_judge_layer(verdict, 0, claims, owned->len, &reader);

    g_autoptr(GString) found = g_string_new(glue_access_name(verdict->access));
    for (guint i = 0; i < verdict->findings->len; i++)
        g_string_append_printf(
            found, " %s", glue_reason_name(((GlueFinding *)verdict->findings->pdata[i])->reason));
    g_assert_cmpstr(found->str, ==, test->verdict);
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/judge/", cases[i].name, NULL);

        g_test_add_data_func(path, &cases[i], test_case);
    }
    return fixture_run();
}
