/* What the operation `gate` lets a mail client have, and how long a verdict is remembered. */
#include "nss-ess/view.h"
#include "tests/support/fixture.h"
#include "ui-glue/json.h"
#include "ui-glue/read/reading.h"

#define POLICY "1.3.6.1.4.1.32473.1"
#define LABELLED(class)                                                                            \
    "mail.sign(mail.text('heron'), Signer('alice', [ess.security_label('" POLICY "', " #class ")]" \
                                                                                              "))"
#define ALLOWED LABELLED(20)
#define REFUSED LABELLED(40)

static EssmailSession *open_session(const char *folder)
{
    g_autofree char *options = g_strdup_printf("{\"profile\": \"%s\", \"nss\": \"host\"}", folder);

    return essmail_session_new(options);
}

static EssmailReply *call(EssmailSession *session, const char *operation, const char *arguments,
                          GBytes *data)
{
    EssView view = data != NULL ? ess_view_of(data) : (EssView){0};
    EssmailReply *reply = essmail_call(session, operation, arguments, view.data, view.size);
    g_autoptr(JsonObject) json = glue_json_parse(essmail_reply_json(reply));

    g_assert_cmpstr(glue_json_get_string(glue_json_get_object(json, "error"), "message"), ==, NULL);
    return reply;
}

static void clear_up_to(EssmailSession *session, const char *class_name)
{
    g_autofree char *arguments =
        g_strdup_printf("{\"policy\": \"" POLICY "\", \"up_to\": \"%s\"}", class_name);

    essmail_reply_free(call(session, "clearance.set", arguments, NULL));
}

static EssmailSession *open_cleared_session(void)
{
    g_autofree char *folder = fixture_make_folder();
    g_autoptr(GBytes) policy = fixture_source("policies/example-company.xml");
    EssmailSession *session = open_session(folder);

    essmail_reply_free(call(session, "policy.add", NULL, policy));
    clear_up_to(session, "INTERNAL");
    return session;
}

typedef struct {
    const char *name;
    const char *purpose;
    const char *entity;
    const char *feed;    /* NULL for mail that is not S/MIME. */
    const char *present; /* In the reply's bytes. */
    gboolean shows_text;
    gboolean unwrapped;
} Case;

static const Case cases[] = {
    {"plain", "display", "mail.text()", .feed = NULL},
    {"allowed", "display", ALLOWED, .feed = "original"},
    {"encrypted", "display", "mail.encrypt(" ALLOWED ")", .feed = "original"},
    {"refused", "display", REFUSED, "reply", .present = "Subject: Test"},
    {"refused-in-editor", "editor", "mail.encrypt(" REFUSED ")", "reply", .present = "text/plain"},
    {"outer-signature-dropped", "display", "mail.sign(mail.encrypt(" ALLOWED "))", "reply",
     .present = "enveloped-data"},
    {"editor-gets-content", "editor", "mail.sign(mail.encrypt(" ALLOWED "))", "reply", "text/plain",
     TRUE, TRUE},
    {"gcm-keeps-signature", "display", "mail.encrypt(" ALLOWED ", cipher='aes-256-gcm')", "reply",
     "multipart/signed", TRUE, TRUE},
    {"index-gets-no-ciphertext", "index", "mail.encrypt(" ALLOWED ")", "reply",
     .present = "Subject: Test"},
    {"refused-part-cut-out", "display", "mail.multipart(" REFUSED ", mail.text('Footer'))", "reply",
     .present = "Footer"},
    {"loose-signature-withholds-all", "display", REFUSED ".replace(b'/signed', b'/mixed')", "reply",
     .present = "Subject: Test"},
    {"footer-in-epilogue", "display", ALLOWED " + b'-- \\r\\nFooter'", .feed = "original"},
    {"allowed-part", "display", "mail.multipart(" ALLOWED ", mail.text('Footer'))",
     .feed = "original"},
};

static void test_feed(gconstpointer data)
{
    const Case *test = data;
    g_autoptr(EssmailSession) session = open_cleared_session();
    g_autoptr(GBytes) mail = fixture_python("mail.message(%s)", test->entity);
    g_autofree char *arguments = g_strdup_printf("{\"purpose\": \"%s\"}", test->purpose);
    g_autoptr(EssmailReply) reply = call(session, "gate", arguments, mail);
    g_autoptr(JsonObject) json = glue_json_parse(essmail_reply_json(reply));
    EssView fed = {0};

    fed.data = essmail_reply_data(reply, &fed.size);
    g_assert_cmpint(glue_json_get_boolean(json, "smime"), ==, test->feed != NULL);
    g_assert_cmpstr(glue_json_get_string(json, "feed"), ==, test->feed);
    g_assert_cmpint(glue_json_get_boolean(json, "unwrapped"), ==, test->unwrapped);
    g_assert_cmpint(ess_view_find(fed, "heron").data != NULL, ==, test->shows_text);
    if (test->present != NULL)
        g_assert_nonnull(ess_view_find(fed, test->present).data);
}

/* The quick look must never wave through what a full reading would refuse. */
static void test_every_form(void)
{
    g_autoptr(GBytes) all =
        fixture_python("(lambda forms, who: b'<next>'.join(make('heron', who) for make in "
                       "(forms.FORMS | forms.PARTS).values()))(__import__('support.forms').forms, "
                       "Signer('alice', [ess.security_label('" POLICY "', 40)]))");
    g_autoptr(EssmailSession) session = open_cleared_session();
    guint count = 0;

    for (EssView rest = ess_view_of(all); rest.size > 0; count++) {
        EssView next = ess_view_find(rest, "<next>");
        g_autoptr(GBytes) mail =
            ess_view_dup(next.data != NULL ? ess_view_before(rest, next) : rest);
        g_autoptr(EssmailReply) reply = call(session, "gate", "{\"purpose\": \"display\"}", mail);
        g_autoptr(JsonObject) json = glue_json_parse(essmail_reply_json(reply));
        JsonObject *report = glue_json_get_object(json, "report");

        g_assert_cmpstr(glue_json_get_string(json, "feed"), ==, "reply");
        g_assert_cmpstr(glue_json_get_string(report, "access"), ==, "deny");
        rest = ess_view_skip(next, strlen("<next>"));
    }
    g_assert_cmpuint(count, >, 50);
}

static GlueReading *read_in_call(EssmailSession *session, GBytes *mail)
{
    g_assert_true(glue_session_enter(session, NULL));

    GlueReading *reading = glue_read(session, mail, ESS_READ_DEFAULT);
    glue_session_leave(session);
    return reading;
}

static void test_remembered(void)
{
    g_autoptr(EssmailSession) session = open_cleared_session();
    g_autoptr(EssmailSession) other = open_session(glue_session_get_profile_folder(session));
    g_autoptr(GBytes) mail = fixture_python("mail.message(mail.encrypt(" ALLOWED "))");
    g_autoptr(GlueReading) first = read_in_call(session, mail);
    g_autoptr(GlueReading) again = read_in_call(session, mail);

    g_assert_cmpint(first->verdict->access, ==, GLUE_ACCESS_ALLOW);
    g_assert_true(again == first);

    clear_up_to(other, "PUBLIC");
    g_autoptr(GlueReading) lowered = read_in_call(session, mail);
    g_assert_cmpint(lowered->verdict->access, ==, GLUE_ACCESS_DENY);
}

/* A host may put another message of the same size into the same buffer. */
static void test_changed_bytes(void)
{
    g_autoptr(EssmailSession) session = open_cleared_session();
    g_autoptr(GBytes) mail = fixture_python("mail.message(" ALLOWED ")");
    g_autoptr(GlueReading) before = read_in_call(session, mail);

    *(guint8 *)ess_view_find(ess_view_of(mail), "heron").data = 'H';

    g_autoptr(GlueReading) after = read_in_call(session, mail);
    g_assert_cmpint(before->verdict->access, ==, GLUE_ACCESS_ALLOW);
    g_assert_cmpint(after->verdict->access, ==, GLUE_ACCESS_DENY);
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/gate/", cases[i].name, NULL);

        g_test_add_data_func(path, &cases[i], test_feed);
    }
    g_test_add_func("/gate/refuses-every-form", test_every_form);
    g_test_add_func("/gate/remembered-until-settings-change", test_remembered);
    g_test_add_func("/gate/not-remembered-for-other-bytes", test_changed_bytes);
    return fixture_run();
}
