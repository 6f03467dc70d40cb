/* The operations that read mail. docs/host/read.md describes them. */
#include "ui-glue/read/gate.h"
#include "ui-glue/read/report.h"

static gboolean read_flags(const GlueCall *call, EssReadFlags *flags, GError **error)
{
    const char *decrypt = glue_json_get_string(call->arguments, "decrypt");

    if (g_strcmp0(decrypt, "no") == 0)
        *flags = ESS_READ_NO_DECRYPT;
    else if (g_strcmp0(decrypt, "unlocked") == 0)
        *flags = ESS_READ_NO_PROMPT;
    else if (decrypt != NULL && strcmp(decrypt, "yes") != 0)
        return glue_fail(error, GLUE_ERROR_USAGE, _("\"decrypt\" must be yes, unlocked or no."));
    return TRUE;
}

static GBytes *parse_hex(const char *text)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    for (; g_ascii_isxdigit(text[0]) && g_ascii_isxdigit(text[1]); text += 2) {
        guint8 byte = (guint8)(g_ascii_xdigit_value(text[0]) << 4 | g_ascii_xdigit_value(text[1]));

        g_byte_array_append(bytes, &byte, 1);
    }
    return *text == '\0' && bytes->len > 0 ? g_byte_array_free_to_bytes(g_steal_pointer(&bytes))
                                           : NULL;
}

/* Each is KEY or IDENTIFIER=KEY, in hexadecimal. */
static gboolean add_keys(EssReadOptions *options, GStrv keys, GError **error)
{
    for (gsize i = 0; keys[i] != NULL; i++) {
        g_auto(GStrv) halves = g_strsplit(keys[i], "=", 2);
        gboolean named = g_strv_length(halves) == 2;
        g_autoptr(GBytes) identifier = named ? parse_hex(g_strstrip(halves[0])) : NULL;
        g_autoptr(GBytes) key = halves[0] != NULL ? parse_hex(g_strstrip(halves[named])) : NULL;

        if (key == NULL || (named && identifier == NULL))
            return glue_fail(error, GLUE_ERROR_BAD_INPUT,
                             _("Pre-shared key %d is not usable. Write KEY or IDENTIFIER=KEY, in "
                               "hexadecimal."),
                             (int)i + 1);
        ess_read_options_add_key(options, identifier, key);
    }
    return TRUE;
}

static GlueReading *read_call(const GlueCall *call, EssReadFlags flags, GError **error)
{
    gint64 size = (gint64)g_bytes_get_size(call->data);
    gint64 detached_size = glue_json_get_int(call->arguments, "detached_size", -1);
    g_auto(GStrv) keys = glue_json_dup_strv(call->arguments, "keys");

    if (detached_size < 0 && keys[0] == NULL)
        return glue_read(call->session, call->data, flags);
    if (detached_size > size) {
        glue_fail(error, GLUE_ERROR_USAGE, _("\"detached_size\" is more than the data holds."));
        return NULL;
    }

    gsize split = (gsize)(size - MAX(detached_size, 0));
    g_autoptr(EssReadOptions) options = ess_read_options_new(flags);
    g_autoptr(GBytes) message = g_bytes_new_from_bytes(call->data, 0, split);
    g_autoptr(GBytes) detached = g_bytes_new_from_bytes(call->data, split, (gsize)size - split);

    if (detached_size >= 0)
        ess_read_options_set_detached(options, detached);
    return add_keys(options, keys, error) ? glue_read_with(call->session, message, options) : NULL;
}

static gboolean read_message(GlueCall *call, GError **error)
{
    EssReadFlags flags = ESS_READ_DEFAULT;
    g_autoptr(GlueReading) reading =
        read_flags(call, &flags, error) ? read_call(call, flags, error) : NULL;

    if (reading == NULL)
        return FALSE;
    glue_report_fill(call->result, call->session, reading,
                     glue_json_get_object(call->arguments, "context"));

    GBytes *content = ess_message_get_content(reading->message);
    gboolean released = content != NULL && reading->verdict->access != GLUE_ACCESS_DENY;
    json_object_set_boolean_member(call->result, "released", released);
    if (released && glue_json_get_boolean(call->arguments, "content"))
        call->output = g_bytes_ref(content);
    return TRUE;
}

const GlueOperation glue_read_operations[] = {
    {"read", read_message, GLUE_NEEDS_NSS},
    {"gate", glue_gate, GLUE_NEEDS_NOTHING},
    {NULL, NULL, GLUE_NEEDS_NOTHING},
};
