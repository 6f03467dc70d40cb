/* Making mail for a client to show, out of what was read. */
#include "nss-ess/ess/message.h"

#include "nss-ess/mime/init.h"
#include "nss-ess/mime/type.h"

#include <gmime/gmime.h>

static void append(GString *out, EssView bytes)
{
    if (bytes.size > 0)
        g_string_append_len(out, (const char *)bytes.data, (gssize)bytes.size);
}

/* Appends the fields that describe the body, or all the others. */
static void append_fields(GString *out, EssView head, gboolean content)
{
    MimeField field;

    while (mime_next_field(&head, &field)) {
        if (field.name.size == 0 || mime_field_is_content(&field) != content)
            continue;
        for (EssView rest = field.whole; rest.size > 0;) {
            append(out, mime_take_line(&rest));
            g_string_append(out, "\r\n");
        }
    }
}

static gboolean has_field(EssView head, const char *name)
{
    MimeField field;

    while (mime_next_field(&head, &field)) {
        if (mime_field_is(&field, name))
            return TRUE;
    }
    return FALSE;
}

static GString *start_mail(const EssMessage *message, gsize body_size)
{
    EssView head = ess_view_of(message->headers);
    GString *out = g_string_sized_new(head.size + body_size + 256);

    append_fields(out, head, FALSE);
    if (!has_field(head, "mime-version"))
        g_string_append(out, "MIME-Version: 1.0\r\n");
    return out;
}

GBytes *ess_message_dup_headers(const EssMessage *message)
{
    return g_string_free_to_bytes(start_mail(message, 0));
}

/* Base64, so that nothing in it can pass for a header or a boundary. */
static void append_leaf(GString *out, const char *type, EssView bytes)
{
    g_string_append_printf(out, "Content-Type: %s\r\nContent-Transfer-Encoding: base64\r\n\r\n",
                           type);
    mime_append_base64(out, bytes);
}

static void append_text(GString *out, const char *media_type, EssView text)
{
    g_autofree char *type = g_strconcat(media_type, "; charset=UTF-8", NULL);

    append_leaf(out, type, text);
}

GBytes *ess_message_dup_with_text(const EssMessage *message, const char *media_type,
                                  const char *text)
{
    g_return_val_if_fail(media_type != NULL && text != NULL, NULL);

    GString *out = start_mail(message, 0);
    append_text(out, media_type, ess_view_of_string(text));
    return g_string_free_to_bytes(out);
}

/* A signed file is called "report.pdf.p7m", so the name without its last extension says what it is.
 */
static void append_file(GString *out, const char *wrapper_name, EssView bytes)
{
    g_autofree char *name = ess_text_clean(wrapper_name != NULL ? wrapper_name : "");
    char *dot = strrchr(name, '.');

    if (dot != NULL)
        *dot = '\0';
    mime_init();

    g_autoptr(GObject) object = G_OBJECT(g_mime_content_type_new("application", "octet-stream"));
    g_mime_content_type_set_parameter(GMIME_CONTENT_TYPE(object), "name",
                                      strchr(name, '.') != NULL ? name : "content.bin");

    g_autofree char *type = g_mime_content_type_encode(GMIME_CONTENT_TYPE(object), NULL);
    append_leaf(out, g_strstrip(g_strdelimit(type, "\r\n", ' ')), bytes);
}

static gboolean is_entity(EssView content)
{
    MimeEntity entity = mime_entity_split(content);

    return entity.head.size == 0 || has_field(entity.head, "mime-version") ||
           mime_find_content_field(entity.head).data != NULL;
}

/* The outer headers stand, so of the entity's own only those that describe its body are kept. */
static void append_entity(GString *out, EssView bytes)
{
    MimeEntity entity = mime_entity_split(bytes);

    append_fields(out, entity.head, TRUE);
    g_string_append(out, "\r\n");
    append(out, entity.body);
}

static GBytes *dup_with_content(const EssMessage *message, EssView content, const char *type)
{
    GString *out = start_mail(message, content.size);
    gboolean is_data = g_strcmp0(type, ESS_OID_DATA) == 0;

    if (is_data && is_entity(content)) {
        append_entity(out, content);
    } else if (is_data && g_utf8_validate_len((const char *)content.data, content.size, NULL)) {
        append_text(out, "text/plain", content);
    } else {
        append_file(out, message->filename, content);
    }
    return g_string_free_to_bytes(out);
}

/* A client shows opaque signed data only at the top. Deeper down it is a file that nobody can open.
 */
static gboolean needs_opening(const EssMessage *part)
{
    gboolean opaque = FALSE;

    for (guint i = 0; i < part->layers->len; i++)
        opaque |= !((const EssLayer *)part->layers->pdata[i])->clear;
    return opaque && !part->displaced && part->content != NULL && ess_message_claims_label(part) &&
           mime_find_content_field(mime_entity_split(ess_view_of(part->content)).head).data != NULL;
}

/* The content with its withheld parts replaced, or NULL if one cannot be. Parts come in order. */
static GBytes *splice(const EssMessage *message, EssWithholdFunc withhold, gpointer data)
{
    g_autoptr(GString) out = NULL;
    EssView rest = ess_view_of(message->content);

    for (guint i = 0; i < message->parts->len; i++) {
        const EssMessage *part = message->parts->pdata[i];
        g_autofree char *text = withhold != NULL ? withhold(part, data) : NULL;

        if (text == NULL && !needs_opening(part))
            continue;
        if (part->extent.data == NULL)
            return NULL;
        if (out == NULL)
            out = g_string_new(NULL);
        /* Several parts of one encoded attachment share its extent. */
        if (part->extent.data < rest.data)
            continue;
        append(out, ess_view_before(rest, part->extent));
        append_fields(out, mime_entity_split(part->extent).head, FALSE);
        if (text != NULL)
            append_text(out, "text/plain", ess_view_of_string(text));
        else
            append_entity(out, ess_view_of(part->content));
        rest = ess_view_after(rest, part->extent);
    }
    if (out == NULL)
        return g_bytes_ref(message->content);
    append(out, rest);
    return g_string_free_to_bytes(g_steal_pointer(&out));
}

/* Bare CMS of the type Data has no layer either, but it has no headers. */
static gboolean is_plain_mail(const EssMessage *message)
{
    return message->layers->len == 0 &&
           g_bytes_get_size(message->content) == g_bytes_get_size(message->input);
}

GBytes *ess_message_dup_unwrapped(const EssMessage *message, EssWithholdFunc withhold,
                                  gpointer data)
{
    g_return_val_if_fail(message->input != NULL, NULL);

    g_autoptr(GBytes) content = message->content != NULL ? splice(message, withhold, data) : NULL;

    if (content == NULL || is_plain_mail(message))
        return g_steal_pointer(&content);
    return dup_with_content(message, ess_view_of(content), message->content_type);
}

/* The headers as far as any parser might take them to go: to the first empty line after an LF. */
static EssView longest_head(EssView entity)
{
    for (EssView rest = entity; rest.size > 0;) {
        EssView at = ess_view_find(rest, "\n");

        if (at.data == NULL)
            break;
        rest = ess_view_skip(at, 1);
        if (ess_view_has_prefix(rest, "\n") || ess_view_has_prefix(rest, "\r\n"))
            return ess_view_before(entity, rest);
    }
    return entity;
}

/* Parsers disagree on whether a bare CR ends a line, and some drop NUL bytes. */
static gboolean has_plain_head(EssView entity)
{
    EssView head = longest_head(entity);

    for (gsize i = 0; i < head.size; i++) {
        if (head.data[i] == '\0' ||
            (head.data[i] == '\r' && !ess_view_has_prefix(ess_view_skip(head, i), "\r\n")))
            return FALSE;
    }
    return TRUE;
}

/* Whether a client that opens the layers from `first` inwards finds those, and no others. */
static gboolean has_plain_heads(const EssMessage *message, guint first)
{
    if (first == 0 && !has_plain_head(ess_view_of(message->input)))
        return FALSE;
    for (guint i = first; i < message->layers->len; i++) {
        GBytes *content = ess_layer_get_content(message->layers->pdata[i]);

        if (content != NULL && !has_plain_head(ess_view_of(content)))
            return FALSE;
    }
    return has_plain_head(ess_view_of(message->content));
}

/* The mail from the layer `first` inwards, or NULL if a client would not show its content. */
static GBytes *dup_from_layer(const EssMessage *message, guint first)
{
    const GPtrArray *layers = message->layers;

    if (message->content == NULL || layers->len - first > 2)
        return NULL;
    for (guint i = 0; i < message->parts->len; i++) {
        if (needs_opening(message->parts->pdata[i]))
            return NULL;
    }
    if (layers->len == 0)
        return is_plain_mail(message) ? g_bytes_ref(message->input) : NULL;

    /* A client shows one signature, one envelope, or one signature inside one envelope. */
    for (guint i = first; i < layers->len; i++) {
        const EssLayer *layer = layers->pdata[i];

        if (!layer->conventional || g_strcmp0(layer->content_type, ESS_OID_DATA) != 0 ||
            (i > first && layer->type != ESS_LAYER_SIGNED))
            return NULL;
    }
    if (!is_entity(ess_view_of(message->content)) || !has_plain_heads(message, first))
        return NULL;
    if (first == 0)
        return ess_view_has_prefix(ess_view_of(message->input), "\xEF\xBB\xBF")
                   ? NULL
                   : g_bytes_ref(message->input);

    GBytes *inner = ess_layer_get_content(layers->pdata[first - 1]);
    return inner != NULL ? dup_with_content(message, ess_view_of(inner), ESS_OID_DATA) : NULL;
}

GBytes *ess_message_dup_conventional(const EssMessage *message)
{
    g_return_val_if_fail(message->input != NULL, NULL);

    const GPtrArray *layers = message->layers;
    guint first = 0;

    while (first + 1 < layers->len && ess_layer_get_type(layers->pdata[first]) == ESS_LAYER_SIGNED)
        first++;
    return dup_from_layer(message, first);
}

GBytes *ess_message_dup_inner_signed(const EssMessage *message)
{
    g_return_val_if_fail(message->input != NULL, NULL);

    guint count = message->layers->len;

    if (count == 0 || ess_layer_get_type(message->layers->pdata[count - 1]) != ESS_LAYER_SIGNED)
        return NULL;
    return dup_from_layer(message, count - 1);
}
