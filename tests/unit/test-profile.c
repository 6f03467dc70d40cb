/* A session and its profile, as a long-running host sees them. */
#include "tests/support/fixture.h"
#include "ui-glue/files.h"
#include "ui-glue/json.h"
#include "ui-glue/profile/internal.h"
#include "ui-glue/profile/names.h"
#include "ui-glue/profile/policy-files.h"

#include <glib/gstdio.h>

#define COMPANY "1.3.6.1.4.1.32473.1"

typedef struct {
    char *folder;
    char *system;
    EssmailSession *session;
    EssmailSession *other; /* Stands for another process. */
} Site;

static EssmailSession *open_session(const char *folder, const char *more)
{
    g_autofree char *options =
        g_strdup_printf("{\"nss\": \"host\", \"profile\": \"%s\"%s}", folder, more);

    return essmail_session_new(options);
}

static JsonObject *call(EssmailSession *session, const char *operation, const char *arguments,
                        GBytes *input)
{
    gsize size = 0;
    const guint8 *data = input != NULL ? g_bytes_get_data(input, &size) : NULL;
    g_autoptr(EssmailReply) reply = essmail_call(session, operation, arguments, data, size);
    JsonObject *result = glue_json_parse(essmail_reply_json(reply));

    g_assert_nonnull(result);
    return result;
}

static const char *error_member(JsonObject *result, const char *name)
{
    return glue_json_get_string(glue_json_get_object(result, "error"), name);
}

static void change(EssmailSession *session, const char *operation, const char *arguments,
                   GBytes *input)
{
    g_autoptr(JsonObject) result = call(session, operation, arguments, input);

    g_assert_cmpstr(error_member(result, "message"), ==, NULL);
}

static void install(EssmailSession *session, const char *path)
{
    g_autoptr(GBytes) xml = fixture_source(path);

    change(session, "policy.add", NULL, xml);
}

/* The profile as the session's next call would see it. */
static GlueProfile *look(EssmailSession *session)
{
    g_autoptr(GError) error = NULL;

    g_assert_true(glue_session_enter(session, NULL));

    GlueProfile *profile = glue_profile_get(session, &error);
    glue_session_leave(session);
    g_assert_no_error(error);
    return profile;
}

static void set_up(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    site->folder = fixture_make_folder();
    site->system = fixture_make_folder();
    g_setenv("ESSMAIL_SYSTEM_DIR", site->system, TRUE);
    site->session = open_session(site->folder, "");
    site->other = open_session(site->folder, "");
    install(site->other, "policies/example-company.xml");
}

static void tear_down(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    essmail_session_free(site->session);
    essmail_session_free(site->other);
    g_free(site->folder);
    g_free(site->system);
}

static void test_faulty_calls(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    static const char *const cases[][2] = {
        {"no.such", NULL},
        {NULL, NULL},
        {"config.list", "[]"},
        {"config.list", "{"},
        {"config.list", " "},
        {"config.get", "{}"},
        {"config.get", "{\"key\": 7}"},
        {"config.get", "{\"key\": null}"},
        {"config.get", "{\"key\": \"\xff\"}"},
        {"config.get", "{\"key\": \"\\u0000\\u001f\"}"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(JsonObject) result = call(site->session, cases[i][0], cases[i][1], NULL);

        g_assert_cmpstr(error_member(result, "code"), ==, "usage");
    }
}

static void test_faulty_options(void)
{
    static const char *const cases[][2] = {
        {"not JSON", "usage"},
        {"{\"profile\": 7}", "usage"},
        {"{\"profile\": \"/\", \"nss\": \"mine\"}", "usage"},
        {"{\"profile\": \"/nonexistent\"}", "profile"},
        {"{\"profile\": \"/\", \"password_file\": \"/nonexistent\"}", "profile"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssmailSession) session = essmail_session_new(cases[i][0]);
        g_autoptr(JsonObject) result = call(session, "profile.stamp", NULL, NULL);

        g_assert_cmpstr(error_member(result, "code"), ==, cases[i][1]);
    }
}

static void test_catalogue(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    g_autoptr(EssmailSession) french =
        open_session(site->folder, ", \"language\": \"fr_CA.UTF-8\", \"catalogue\": "
                                   "{\"There is no operation “%s”.\": \"Pas de %s.\"}");
    g_autoptr(JsonObject) translated = call(french, "x", NULL, NULL);
    g_autoptr(JsonObject) english = call(site->session, "x", NULL, NULL);
    g_autoptr(JsonObject) policy = call(french, "policy.show", "{\"policy\": \"EXAMPLE\"}", NULL);
    JsonObject *second = glue_json_object_at(glue_json_get_array(policy, "classes"), 1);

    g_assert_cmpstr(error_member(translated, "message"), ==, "Pas de x.");
    g_assert_cmpstr(error_member(english, "message"), ==, "There is no operation “x”.");
    g_assert_cmpstr(glue_json_get_string(second, "phrase"), ==, "INTERNE");
}

static void test_sees_each_change(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    /* The two values are equally long, and follow each other within a tick of the kernel's clock.
     */
    for (int i = 0; i < 20; i++) {
        change(site->other, "config.set",
               i % 2 ? "{\"key\": \"unknown-policy\", \"value\": \"warn\"}"
                     : "{\"key\": \"unknown-policy\", \"value\": \"deny\"}",
               NULL);
        g_assert_cmpint(glue_profile_get_settings(look(site->session))->warn_unknown_policy, ==,
                        i % 2);
    }
}

static void assert_new_stamp(Site *site, GHashTable *seen)
{
    look(site->session);
    g_assert_true(g_hash_table_add(seen, g_strdup(glue_profile_get_stamp(site->session))));
    change(site->other, "policy.list", NULL, NULL);
    look(site->session);
    g_assert_true(g_hash_table_contains(seen, glue_profile_get_stamp(site->session)));
}

static void test_stamp(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(EssmailSession) administrator = open_session(site->folder, ", \"system\": true");
    g_autofree char *database = g_build_filename(site->folder, "cert9.db", NULL);

    essmail_session_free(site->session);
    site->session = open_session(site->folder, ", \"nss\": \"open\"");
    assert_new_stamp(site, seen);
    change(site->other, "config.set", "{\"key\": \"receipts\", \"value\": \"ask\"}", NULL);
    assert_new_stamp(site, seen);
    change(site->other, "policy.remove", "{\"policy\": \"EXAMPLE\"}", NULL);
    assert_new_stamp(site, seen);
    change(administrator, "config.set", "{\"key\": \"receipts\", \"value\": \"never\"}", NULL);
    assert_new_stamp(site, seen);
    install(administrator, "policies/x411.xml");
    assert_new_stamp(site, seen);
    g_assert_true(g_file_set_contents(database, "trust", -1, NULL));
    assert_new_stamp(site, seen);
}

static void test_parses_one_policy(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    install(site->other, "policies/x411.xml");

    GlueProfile *profile = look(site->session);
    EssPolicy *policy = NULL;

    g_assert_true(glue_profile_lookup_policy(profile, COMPANY, &policy, NULL));
    g_assert_cmpuint(profile->policy_files->len, ==, 2);

    const GluePolicyFile *used = profile->policy_files->pdata[0];
    const GluePolicyFile *unused = profile->policy_files->pdata[1];
    g_assert_true(policy != NULL && used->policy == policy);
    g_assert_true(unused->policy == NULL && unused->name == NULL);
}

/* The names of the classes, or NULL if the clearance is not known. */
static void assert_cleared(Site *site, const char *address, EssCertificate *certificate,
                           const char *expected)
{
    GlueProfile *profile = look(site->session);
    g_autoptr(EssClearance) clearance = NULL;

    g_assert_true(
        glue_profile_dup_clearance_of(profile, address, certificate, COMPANY, &clearance, NULL));

    const EssPolicy *policy = glue_profile_find_policy(profile, COMPANY, NULL);
    g_auto(GStrv) classes = clearance != NULL ? ess_clearance_dup_classes(clearance, policy) : NULL;
    g_autofree char *joined = classes != NULL ? g_strjoinv(" ", classes) : NULL;
    g_assert_cmpstr(joined, ==, expected);
}

static void test_clearance_of_others(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    const char *sites = "__import__('support.sites').sites";
    g_autoptr(GBytes) valid = fixture_python("%s.cleared('dana', 10, 20).der", sites);
    g_autoptr(GBytes) forged =
        fixture_python("%s.cleared('dana', 40, issuer='other-ca').der", sites);
    g_autoptr(GBytes) attribute = fixture_python("%s.attribute_certificate('carol', 30)", sites);
    g_autoptr(EssCertificate) dana = ess_certificate_parse(valid, NULL);
    g_autoptr(EssCertificate) impostor = ess_certificate_parse(forged, NULL);

    assert_cleared(site, "stranger@example.org", NULL, NULL);
    assert_cleared(site, "not an address", NULL, NULL);
    assert_cleared(site, "carol@example.org", NULL, NULL);
    assert_cleared(site, "dana@example.org", impostor, NULL);
    assert_cleared(site, NULL, dana, "PUBLIC INTERNAL");

    change(site->other, "clearance.add", "{\"for\": \"carol@example.org\"}", attribute);
    assert_cleared(site, "carol@example.org", NULL, "CONFIDENTIAL");
    assert_cleared(site, "carol@example.org", impostor, NULL);

    change(site->other, "clearance.set",
           "{\"for\": \"dana@example.org\", \"policy\": \"EXAMPLE\", \"up_to\": \"PUBLIC\"}", NULL);
    assert_cleared(site, "Dana@Example.org", dana, "PUBLIC");
}

static void test_identity_values(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    const char *awkward = " {\"a\": \"\\n\"}\n[settings]\nreceipts=never";
    g_autoptr(EssmailSession) administrator = open_session(site->folder, ", \"system\": true");
    g_autoptr(GError) error = NULL;
    gboolean locked = TRUE;

    g_assert_true(
        glue_profile_set_identity_value(look(site->other), "Bob@example.org", "k", awkward, NULL));

    g_autofree char *own =
        glue_profile_dup_identity_value(look(site->session), "bob@example.org", "k", &locked);
    g_assert_cmpstr(own, ==, awkward);
    g_assert_false(locked);

    g_assert_true(
        glue_profile_set_identity_value(look(administrator), "bob@example.org", "k", "set", NULL));

    g_autofree char *imposed =
        glue_profile_dup_identity_value(look(site->session), "bob@example.org", "k", &locked);
    g_assert_cmpstr(imposed, ==, "set");
    g_assert_true(locked);
    glue_profile_set_identity_value(look(site->session), "bob@example.org", "k", NULL, &error);
    g_assert_error(error, GLUE_ERROR, GLUE_ERROR_LOCKED);
}

static void test_own_addresses(Site *site, G_GNUC_UNUSED gconstpointer data)
{
    g_auto(GStrv) addresses = glue_profile_dup_own_addresses(look(site->session), NULL);

    g_assert_true(g_strv_contains((const char *const *)addresses, "bob@example.org"));
    g_assert_false(g_strv_contains((const char *const *)addresses, "dana@example.org"));
}

/* An OID names a file, so it must not be able to name a path. */
static void test_oids(void)
{
    static const char *const others[] = {"", "1", "1.", "1..2", "1.02", "3.1", "1.2/../3", "1.2 "};

    g_assert_true(glue_is_oid("2.0.10"));
    for (gsize i = 0; i < G_N_ELEMENTS(others); i++)
        g_assert_false(glue_is_oid(others[i]));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *path;
        void (*run)(Site *site, gconstpointer data);
    } tests[] = {
        {"/session/faulty-call-is-a-usage-error", test_faulty_calls},
        {"/session/translates-for-itself-alone", test_catalogue},
        {"/profile/sees-each-change-by-another", test_sees_each_change},
        {"/profile/stamp-changes-only-with-the-files", test_stamp},
        {"/profile/parses-only-the-policy-asked-for", test_parses_one_policy},
        {"/profile/clearance-of-others-known-or-not", test_clearance_of_others},
        {"/profile/identity-values-stay-text-and-lock", test_identity_values},
        {"/profile/own-addresses", test_own_addresses},
    };

    fixture_init(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Site, NULL, set_up, tests[i].run, tear_down);
    g_test_add_func("/session/faulty-options-are-reported", test_faulty_options);
    g_test_add_func("/profile/only-oids-name-files", test_oids);
    return fixture_run();
}
