#include "ui-glue/read/gate.h"

#include "ui-glue/read/explain.h"
#include "ui-glue/read/report.h"
#include "ui-glue/receipts/receipts.h"
#include "ui-glue/turns.h"

typedef enum {
    PURPOSE_DISPLAY,
    PURPOSE_EDITOR,
    PURPOSE_INDEX,
} Purpose;

typedef struct {
    GBytes *bytes;
    gboolean unwrapped; /* Content that was inside a layer now lies open in `bytes`. */
    gboolean layered;   /* `bytes` has layers that the client is meant to open. */
} Feed;

typedef struct {
    GHashTable *verdicts; /* By part. */
    const char *language;
} Withholding;

static char *withhold_part(const EssMessage *part, gpointer data)
{
    const Withholding *withholding = data;
    const GlueVerdict *verdict = g_hash_table_lookup(withholding->verdicts, part);

    return verdict->access == GLUE_ACCESS_DENY
               ? glue_verdict_dup_notice(verdict, TRUE, withholding->language)
               : NULL;
}

/* The rest of the message, or NULL if cutting the refused parts out does not leave it allowed. */
static GBytes *dup_without_refused(EssmailSession *session, const GlueReading *reading)
{
    const GPtrArray *parts = ess_message_get_parts(reading->message);
    g_autoptr(GHashTable) verdicts = g_hash_table_new(NULL, NULL);
    Withholding withholding = {verdicts, glue_session_get_language(session)};

    for (guint i = 0; i < parts->len; i++)
        g_hash_table_insert(verdicts, parts->pdata[i], reading->verdict->parts->pdata[i]);

    g_autoptr(GBytes) rest =
        ess_message_dup_unwrapped(reading->message, withhold_part, &withholding);
    if (rest == NULL)
        return NULL;

    g_autoptr(EssReadOptions) options = ess_read_options_new(ESS_READ_NO_DECRYPT);
    g_autoptr(GlueReading) again = glue_read_with(session, rest, options);
    return again->verdict->access != GLUE_ACCESS_DENY ? g_steal_pointer(&rest) : NULL;
}

static Feed feed_text(const GlueReading *reading, const char *text)
{
    return (Feed){.bytes = ess_message_dup_with_text(reading->message, "text/plain", text)};
}

static Feed feed_refused(EssmailSession *session, const GlueReading *reading, JsonObject *report)
{
    const GlueVerdict *verdict = reading->verdict;
    GBytes *rest =
        verdict->own_access != GLUE_ACCESS_DENY ? dup_without_refused(session, reading) : NULL;

    if (rest != NULL)
        return (Feed){.bytes = rest,
                      .unwrapped = ess_message_get_layers(reading->message)->len > 0};

    g_autofree char *notice =
        glue_verdict_dup_notice(verdict, FALSE, glue_session_get_language(session));
    glue_json_set_string(report, "withheld", "all");
    return feed_text(reading, notice);
}

/* A display keeps as many layers as the client can open: they give it its own badges. */
static Feed feed_allowed(EssmailSession *session, const GlueReading *reading, Purpose purpose,
                         GBytes *input)
{
    const EssMessage *message = reading->message;
    gboolean has_layers = ess_message_get_layers(message)->len > 0;

    if (g_strcmp0(ess_message_get_content_type(message), ESS_OID_RECEIPT) == 0) {
        g_autofree char *text = glue_receipt_dup_text(session, reading);

        return feed_text(reading, text);
    }
    /* Certificates, or a signature on its own: a file to save. */
    if (ess_message_get_content(message) == NULL)
        return (Feed){.bytes = g_bytes_ref(input), .layered = has_layers};

    GBytes *bytes = purpose != PURPOSE_EDITOR ? ess_message_dup_conventional(message) : NULL;
    if (bytes != NULL)
        return (Feed){.bytes = bytes, .layered = has_layers};
    if (purpose != PURPOSE_EDITOR)
        bytes = ess_message_dup_inner_signed(message);
    if (bytes != NULL)
        return (Feed){.bytes = bytes, .unwrapped = TRUE, .layered = TRUE};
    return (Feed){.bytes = ess_message_dup_unwrapped(message, NULL, NULL), .unwrapped = has_layers};
}

static Feed choose_feed(GlueCall *call, const GlueReading *reading, Purpose purpose,
                        JsonObject *report)
{
    if (purpose == PURPOSE_INDEX && ess_message_is_encrypted(reading->message))
        return feed_text(reading, "");
    if (reading->verdict->access == GLUE_ACCESS_DENY)
        return feed_refused(call->session, reading, report);
    return feed_allowed(call->session, reading, purpose, call->data);
}

static gboolean read_purpose(const GlueCall *call, Purpose *purpose, GError **error)
{
    static const char *const names[] = {"display", "editor", "index"};
    const char *name = glue_json_get_string(call->arguments, "purpose");

    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        *purpose = (Purpose)i;
        if (g_strcmp0(name, names[i]) == 0)
            return TRUE;
    }
    return glue_fail(error, GLUE_ERROR_USAGE, _("The purpose must be display, editor or index."));
}

static gboolean found_smime(const GlueReading *reading)
{
    return reading->verdict->access != GLUE_ACCESS_ALLOW ||
           ess_message_get_layers(reading->message)->len > 0 ||
           ess_message_get_parts(reading->message)->len > 0;
}

/*
 * Thunderbird stores these on a thread of its own after showing a message, at a moment when we may
 * be using them. Storing them first leaves it nothing to do.
 */
static void keep_certificates(const EssMessage *message)
{
    g_autoptr(GPtrArray) certificates = ess_message_dup_new_certificates(message);

    if (certificates->len == 0)
        return;
    /* A call that outlasts the wait is most likely busy with other mail, or with a prompt. */
    glue_turn_take_alone(200 * G_TIME_SPAN_MILLISECOND);
    for (guint i = 0; i < certificates->len; i++)
        ess_certificate_keep(certificates->pdata[i]);
    glue_turn_share();
}

gboolean glue_gate(GlueCall *call, GError **error)
{
    Purpose purpose = PURPOSE_DISPLAY;

    if (!read_purpose(call, &purpose, error))
        return FALSE;

    EssReadFlags flags =
        ESS_READ_KEEP_LAYERS | (purpose == PURPOSE_INDEX ? ESS_READ_NO_DECRYPT : 0);
    g_autoptr(GlueReading) reading =
        ess_message_may_be_smime(call->data) ? glue_read(call->session, call->data, flags) : NULL;
    gboolean smime = reading != NULL && found_smime(reading);

    json_object_set_boolean_member(call->result, "smime", smime);
    if (!smime)
        return TRUE;

    JsonObject *report = glue_json_add_object(call->result, "report");
    glue_report_fill(report, call->session, reading,
                     glue_json_get_object(call->arguments, "context"));

    Feed feed = choose_feed(call, reading, purpose, report);
    g_autoptr(GBytes) bytes = feed.bytes;
    if (bytes == NULL)
        return glue_fail(error, GLUE_ERROR_FAILED,
                         _("The message cannot be prepared for display."));

    if (purpose == PURPOSE_DISPLAY && glue_session_is_hosted(call->session) &&
        g_strcmp0(glue_json_get_string(report, "withheld"), "all") != 0)
        keep_certificates(reading->message);

    gboolean original = g_bytes_equal(bytes, call->data);
    glue_json_set_string(call->result, "feed", original ? "original" : "reply");
    json_object_set_boolean_member(call->result, "unwrapped", feed.unwrapped);
    json_object_set_boolean_member(call->result, "layered", feed.layered);
    json_object_set_boolean_member(call->result, "encrypted",
                                   ess_message_is_encrypted(reading->message));
    if (!original)
        call->output = g_steal_pointer(&bytes);
    return TRUE;
}
