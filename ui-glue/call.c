/* Finding and running an operation, and turning its outcome into a reply. */
#include "ui-glue/operation.h"
#include "ui-glue/turns.h"

#include <string.h>

struct EssmailReply {
    char *json;
    GBytes *data;
};

const char *glue_call_need_string(const GlueCall *call, const char *name, GError **error)
{
    const char *text = glue_json_get_string(call->arguments, name);

    if (text == NULL)
        glue_fail(error, GLUE_ERROR_USAGE, _("The argument “%s” is missing or is not text."), name);
    return text;
}

static const GlueOperation *find_operation(const char *name)
{
    const GlueOperation *const tables[] = {
        glue_read_operations,     glue_profile_operations, glue_compose_operations,
        glue_receipts_operations, glue_list_operations,
    };

    for (gsize i = 0; i < G_N_ELEMENTS(tables); i++) {
        for (const GlueOperation *entry = tables[i]; entry->name != NULL; entry++) {
            if (strcmp(entry->name, name) == 0)
                return entry;
        }
    }
    return NULL;
}

static gboolean run(GlueCall *call, const char *name, GError **error)
{
    const GlueOperation *operation = find_operation(name);

    if (operation == NULL)
        return glue_fail(error, GLUE_ERROR_USAGE, _("There is no operation “%s”."), name);
    if (call->arguments == NULL)
        return glue_fail(error, GLUE_ERROR_USAGE, _("The arguments are not a JSON object."));
    if (g_bytes_get_size(call->data) > ESS_MAX_MESSAGE_SIZE)
        return glue_fail(error, GLUE_ERROR_LIMIT,
                         _("The input is larger than the limit of %u MiB."),
                         (guint)(ESS_MAX_MESSAGE_SIZE >> 20));
    if ((operation->needs & GLUE_NEEDS_NSS) != 0 && !glue_session_need_nss(call->session, error))
        return FALSE;
    return operation->run(call, error);
}

static char *describe_failure(const GError *error, JsonObject *details)
{
    g_autoptr(JsonObject) failure = json_object_new();

    glue_json_set_string(details, "code", error != NULL ? glue_error_get_code(error) : "failed");
    glue_json_set_string(details, "message",
                         error != NULL ? error->message : _("The operation failed."));
    json_object_set_object_member(failure, "error", json_object_ref(details));
    return glue_json_to_string(failure, FALSE);
}

EssmailReply *essmail_call(EssmailSession *session, const char *operation,
                           const char *arguments_json, const uint8_t *data, size_t size)
{
    g_autoptr(JsonObject) arguments = glue_json_parse(arguments_json);
    g_autoptr(GBytes) input = g_bytes_new_static(data, data != NULL ? size : 0);
    g_autoptr(JsonObject) result = json_object_new();
    g_autoptr(JsonObject) details = json_object_new();
    g_autoptr(GError) error = NULL;
    GlueCall call = {session, arguments, input, result, NULL, details};
    EssmailReply *reply = g_new0(EssmailReply, 1);

    if (session == NULL || operation == NULL) {
        glue_fail(&error, GLUE_ERROR_USAGE, _("A call needs a session and an operation."));
        reply->json = describe_failure(error, details);
        return reply;
    }

    glue_turn_begin();
    if (glue_session_enter(session, &error) && run(&call, operation, &error)) {
        reply->json = glue_json_to_string(result, FALSE);
        reply->data = g_steal_pointer(&call.output);
    } else {
        reply->json = describe_failure(error, details);
        g_bytes_unref(call.output);
    }
    glue_session_leave(session);
    glue_turn_end();
    return reply;
}

const char *essmail_reply_json(const EssmailReply *reply)
{
    g_return_val_if_fail(reply != NULL, NULL);

    return reply->json;
}

const uint8_t *essmail_reply_data(const EssmailReply *reply, size_t *size)
{
    g_return_val_if_fail(reply != NULL && size != NULL, NULL);

    *size = 0;
    if (reply->data == NULL)
        return NULL;

    const uint8_t *data = g_bytes_get_data(reply->data, size);
    return data != NULL ? data : (const uint8_t *)"";
}

void essmail_reply_free(EssmailReply *reply)
{
    if (reply == NULL)
        return;
    g_free(reply->json);
    g_bytes_unref(reply->data);
    g_free(reply);
}
