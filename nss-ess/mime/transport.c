/*
 * The result is spliced from the input, round the parts that must change. Writing a parsed tree out
 * again would be slower, and could break a signature inside it.
 */
#include "nss-ess/mime/transport.h"

#include "nss-ess/error.h"
#include "nss-ess/mime/init.h"
#include "nss-ess/mime/pages.h"
#include "nss-ess/mime/type.h"

#include <gmime/gmime.h>

/* RFC 5321 section 4.5.3.1.6, less the line break. */
#define MAX_LINE 998
#define MAX_PARAMETER_NAME 40

typedef struct {
    GString *out;
    gboolean is_safe;
} Writer;

/* Where a part lies. Under someone's signature, nothing but its line ends may change. */
typedef struct {
    guint depth;
    gboolean is_signed;
    gboolean is_in_digest;
} Place;

/* ---- Lines ---------------------------------------------------------------------------------- */

/* Like mime_take_line(), but a CR on its own is data, as it is to SMTP. */
static EssView take_line(EssView *text, gboolean *has_break)
{
    const guint8 *end = memchr(text->data, '\n', text->size);
    EssView line = end != NULL ? ess_view_before(*text, (EssView){end, 1}) : *text;

    *text = ess_view_skip(*text, line.size + 1);
    *has_break = end != NULL;
    if (*has_break && line.size > 0 && line.data[line.size - 1] == '\r')
        line.size--;
    return line;
}

static gboolean ends_with_blank(EssView line)
{
    return line.size > 0 && (line.data[line.size - 1] == ' ' || line.data[line.size - 1] == '\t');
}

static gboolean is_ascii(EssView text)
{
    guint64 all = 0;

    for (; text.size > 0; text = ess_view_skip(text, sizeof all)) {
        guint64 word = 0;

        if (text.size >= sizeof word)
            memcpy(&word, text.data, sizeof word);
        else
            memcpy(&word, text.data, text.size);
        all |= word;
    }
    return (all & 0x8080808080808080U) == 0;
}

/* Relays may strip blanks from the end of a line, and mbox files change "From " at its start. */
static gboolean is_safe(EssView text)
{
    gboolean has_break = FALSE;

    if (!is_ascii(text) || memchr(text.data, '\0', text.size) != NULL)
        return FALSE;
    while (text.size > 0) {
        EssView line = take_line(&text, &has_break);

        if (line.size > MAX_LINE || memchr(line.data, '\r', line.size) != NULL ||
            ends_with_blank(line) || ess_view_has_prefix(line, "From "))
            return FALSE;
    }
    return TRUE;
}

static EssView view_of_text(const GString *text)
{
    return (EssView){(const guint8 *)text->str, text->len};
}

static void append(GString *out, EssView bytes)
{
    g_string_append_len(out, (const char *)bytes.data, (gssize)bytes.size);
}

static void append_lines(GString *out, EssView text)
{
    gboolean has_break = FALSE;

    while (text.size > 0) {
        append(out, take_line(&text, &has_break));
        if (has_break)
            g_string_append_len(out, "\r\n", 2);
    }
}

/* For what has no transfer encoding of its own. */
static void keep(Writer *writer, EssView text)
{
    writer->is_safe = writer->is_safe && is_safe(text);
    append_lines(writer->out, text);
}

/* ---- Headers -------------------------------------------------------------------------------- */

/* GMime never finishes splitting a value whose name leaves it no room on a line. */
static gboolean can_encode_parameters(GMimeParamList *parameters)
{
    for (int i = 0; i < g_mime_param_list_length(parameters); i++) {
        GMimeParam *parameter = g_mime_param_list_get_parameter_at(parameters, i);

        if (strlen(g_mime_param_get_name(parameter)) > MAX_PARAMETER_NAME ||
            !g_utf8_validate(g_mime_param_get_value(parameter), -1, NULL))
            return FALSE;
    }
    return TRUE;
}

static gboolean can_encode_field(const MimeField *field, const char *value)
{
    g_autoptr(GObject) parsed = NULL;

    if (mime_field_is(field, "content-type")) {
        parsed = G_OBJECT(g_mime_content_type_parse(NULL, value));
        return can_encode_parameters(
            g_mime_content_type_get_parameters(GMIME_CONTENT_TYPE(parsed)));
    }
    if (!mime_field_is(field, "content-disposition"))
        return TRUE;
    parsed = G_OBJECT(g_mime_content_disposition_parse(NULL, value));
    return can_encode_parameters(
        g_mime_content_disposition_get_parameters(GMIME_CONTENT_DISPOSITION(parsed)));
}

static gboolean append_encoded_field(GString *out, const MimeField *field)
{
    mime_init();

    g_autofree char *name = g_strndup((const char *)field->name.data, field->name.size);
    g_autofree char *raw = mime_field_dup_value(field);
    /* In an address or a parameter, decoding a word could bring out a comma or a semicolon. */
    g_autofree char *value = mime_field_is(field, "subject")
                                 ? g_mime_utils_header_decode_text(NULL, raw)
                                 : g_mime_utils_decode_8bit(NULL, raw, strlen(raw));
    if (!can_encode_field(field, value))
        return FALSE;

    GMimeHeaderList *list = g_mime_header_list_new(NULL);
    g_mime_header_list_append(list, name, value, "utf-8");

    g_autofree char *text = g_mime_header_list_to_string(list, NULL);
    append_lines(out, ess_view_of_string(text));
    g_object_unref(list);
    return TRUE;
}

void mime_append_safe_field(GString *out, const MimeField *field)
{
    if (field->name.size > 0 && !is_ascii(field->value) && append_encoded_field(out, field))
        return;
    for (EssView rest = field->whole; rest.size > 0;) {
        EssView line = mime_take_line(&rest);

        while (ends_with_blank(line))
            line.size--;
        if (line.size > 0) {
            append(out, line);
            g_string_append(out, "\r\n");
        }
    }
}

/* Empty if there is none. */
static char *dup_field_value(EssView head, const char *name)
{
    MimeField field;

    while (mime_next_field(&head, &field)) {
        if (mime_field_is(&field, name))
            return mime_field_dup_value(&field);
    }
    return g_strdup("");
}

/* `type`, unless NULL, replaces the Content-Type; `encoding`, unless empty, is the encoding. */
static void write_head(Writer *writer, EssView head, Place place, const char *type,
                       const char *encoding)
{
    gsize start = writer->out->len;
    MimeField field;

    while (mime_next_field(&head, &field)) {
        /* Of the mail's own headers, only those that describe the body belong to the entity. */
        if ((place.depth > 0 || mime_field_is_content(&field)) &&
            (type == NULL || !mime_field_is(&field, "content-type")) &&
            !mime_field_is(&field, "content-transfer-encoding") &&
            !ess_view_has_prefix(field.whole, "From "))
            mime_append_safe_field(writer->out, &field);
    }
    if (type != NULL) {
        g_string_append(writer->out, "Content-Type:");
        append_lines(writer->out, ess_view_of_string(type));
    }
    if (*encoding != '\0')
        g_string_append_printf(writer->out, "Content-Transfer-Encoding: %s\r\n", encoding);
    g_string_append(writer->out, "\r\n");
    writer->is_safe = writer->is_safe && is_safe(ess_view_skip(view_of_text(writer->out), start));
}

/* ---- Bodies --------------------------------------------------------------------------------- */

static GString *run_coder(EssView input, GMimeEncoding *coder)
{
    GString *output = g_string_sized_new(g_mime_encoding_outlen(coder, input.size));

    return g_string_set_size(
        output, g_mime_encoding_flush(coder, (const char *)input.data, input.size, output->str));
}

/* The bytes that `body` stands for, in canonical form. */
static GString *decode(EssView body, MimeEncoding encoding, gboolean is_lines)
{
    g_autoptr(GString) content = g_string_new(NULL);
    GMimeEncoding coder;

    if (is_lines || encoding == MIME_QUOTED_PRINTABLE)
        append_lines(content, body);
    else
        append(content, body);
    if (encoding == MIME_IDENTITY)
        return g_steal_pointer(&content);
    g_mime_encoding_init_decode(&coder, encoding == MIME_BASE64
                                            ? GMIME_CONTENT_ENCODING_BASE64
                                            : GMIME_CONTENT_ENCODING_QUOTEDPRINTABLE);
    return run_coder(view_of_text(content), &coder);
}

/* NULL where base64 is the better choice. */
static GString *dup_quoted_printable(EssView text)
{
    GMimeEncoding coder;

    g_mime_encoding_init_encode(&coder, GMIME_CONTENT_ENCODING_QUOTEDPRINTABLE);

    g_autoptr(GString) quoted = run_coder(text, &coder);
    return quoted->len / 2 <= text.size && is_safe(view_of_text(quoted)) ? g_steal_pointer(&quoted)
                                                                         : NULL;
}

static GMimeContentType *dup_content_type(EssView head, gboolean *is_stated)
{
    g_autofree char *value = dup_field_value(head, "content-type");

    *is_stated = *value != '\0';
    return g_mime_content_type_parse(NULL, *is_stated ? value : "text/plain");
}

/* Names the charset of text that is not ASCII, and returns whether that changed `type`. */
static gboolean add_missing_charset(GMimeContentType *type, EssView text)
{
    if (!g_mime_content_type_is_type(type, "text", "*") || is_ascii(text) ||
        g_mime_content_type_get_parameter(type, "charset") != NULL ||
        !can_encode_parameters(g_mime_content_type_get_parameters(type)))
        return FALSE;

    /* RFC 1428 has a name for text whose code page nobody stated. */
    g_mime_content_type_set_parameter(
        type, "charset",
        g_utf8_validate_len((const char *)text.data, text.size, NULL) ? "utf-8" : "unknown-8bit");
    return TRUE;
}

static void write_leaf(Writer *writer, const MimeEntity *part, Place place, const char *declared)
{
    MimeEncoding encoding = *declared != '\0' ? mime_encoding_from_name(declared) : MIME_IDENTITY;
    gboolean is_binary = g_ascii_strcasecmp(declared, "binary") == 0;
    gboolean is_stated = FALSE;
    g_autoptr(GObject) object = G_OBJECT(dup_content_type(part->head, &is_stated));
    GMimeContentType *type = GMIME_CONTENT_TYPE(object);
    gboolean can_decode =
        encoding == MIME_IDENTITY || encoding == MIME_BASE64 || encoding == MIME_QUOTED_PRINTABLE;
    gboolean is_body_safe = !is_binary && is_safe(part->body);

    if (is_body_safe || !can_decode) {
        write_head(writer, part->head, place, is_stated || place.depth > 0 ? NULL : " text/plain\n",
                   g_ascii_strcasecmp(declared, "8bit") == 0 ? "7bit" : declared);
        append_lines(writer->out, part->body);
        writer->is_safe = writer->is_safe && is_body_safe;
        return;
    }

    gboolean is_lines =
        !is_binary && encoding != MIME_BASE64 && g_mime_content_type_is_type(type, "text", "*");
    g_autoptr(GString) content = decode(part->body, encoding, is_lines);
    g_autoptr(GString) quoted = is_lines ? dup_quoted_printable(view_of_text(content)) : NULL;
    g_autofree char *new_type = add_missing_charset(type, view_of_text(content)) || !is_stated
                                    ? g_mime_content_type_encode(type, NULL)
                                    : NULL;

    write_head(writer, part->head, place, new_type, quoted ? "quoted-printable" : "base64");
    if (quoted != NULL)
        append_lines(writer->out, view_of_text(quoted));
    else
        mime_append_base64(writer->out, view_of_text(content));
}

static void write_signed_leaf(Writer *writer, const MimeEntity *part, const char *declared)
{
    if (g_ascii_strcasecmp(declared, "binary") != 0) {
        keep(writer, part->whole);
        return;
    }
    keep(writer, ess_view_before(part->whole, part->body));
    append(writer->out, part->body);
    writer->is_safe = FALSE;
}

/* ---- The tree ------------------------------------------------------------------------------- */

static gboolean write_part(Writer *writer, const MimeEntity *part, Place place, GError **error);

/* Where the delimiter after a binary part ends with LF alone, a CR before it is the part's own. */
static gboolean owns_carriage_return(EssView part, EssView after)
{
    EssView delimiter = ess_view_skip(after, 2);
    EssView line = ess_view_has_prefix(after, "\r\n--") ? mime_take_line(&delimiter) : after;

    if (!ess_view_has_prefix(ess_view_after(after, line), "\n"))
        return FALSE;

    g_autofree char *encoding =
        dup_field_value(mime_entity_split(part).head, "content-transfer-encoding");
    return g_ascii_strcasecmp(encoding, "binary") == 0;
}

static gboolean write_children(Writer *writer, const MimeEntity *multipart, const char *boundary,
                               Place place, GError **error)
{
    g_auto(MimeParts) parts = {0};
    EssView rest = multipart->body;
    EssView bytes;

    mime_parts_start(&parts, multipart->body, boundary);
    while (mime_parts_next(&parts, &bytes)) {
        if (owns_carriage_return(bytes, ess_view_after(rest, bytes)))
            bytes.size++;

        MimeEntity child = mime_entity_split(bytes);
        keep(writer, ess_view_before(rest, bytes));
        if (!write_part(writer, &child, place, error))
            return FALSE;
        rest = ess_view_after(rest, bytes);
    }
    keep(writer, rest);
    return TRUE;
}

/* A container may not be encoded (RFC 2045 section 6.4), so one that is counts as a leaf. */
static MimeKind find_kind(const MimeEntity *part, const MimeType *type, Place place,
                          gboolean *is_digest)
{
    gboolean is_stated = FALSE;
    g_autoptr(GObject) object = G_OBJECT(dup_content_type(part->head, &is_stated));
    GMimeContentType *stated = GMIME_CONTENT_TYPE(object);

    *is_digest = g_mime_content_type_is_type(stated, "multipart", "digest");
    if (type->encoding != MIME_IDENTITY)
        return MIME_LEAF;
    if (is_stated ? g_mime_content_type_is_type(stated, "message", "rfc822") : place.is_in_digest)
        return MIME_MESSAGE;
    return type->kind == MIME_MULTIPART || type->kind == MIME_MULTIPART_SIGNED ? type->kind
                                                                               : MIME_LEAF;
}

static gboolean write_part(Writer *writer, const MimeEntity *part, Place place, GError **error)
{
    g_auto(MimeType) type = {0};
    gboolean is_digest = FALSE;

    if (place.depth >= ESS_MAX_DEPTH)
        return ess_fail(error, ESS_ERROR_LIMIT, _("The message has more than %d levels of MIME."),
                        ESS_MAX_DEPTH);
    mime_type_read(part, &type);

    MimeKind kind = find_kind(part, &type, place, &is_digest);
    if (kind == MIME_LEAF) {
        g_autofree char *declared = dup_field_value(part->head, "content-transfer-encoding");

        if (place.is_signed)
            write_signed_leaf(writer, part, declared);
        else
            write_leaf(writer, part, place, declared);
        return TRUE;
    }

    if (place.is_signed)
        keep(writer, ess_view_before(part->whole, part->body));
    else
        write_head(writer, part->head, place, NULL, "");

    Place inside = {place.depth + 1, place.is_signed || kind == MIME_MULTIPART_SIGNED, is_digest};
    if (kind != MIME_MESSAGE)
        return write_children(writer, part, type.boundary, inside, error);

    MimeEntity message = mime_entity_split(part->body);
    return write_part(writer, &message, inside, error);
}

GBytes *mime_dup_safe_entity(const MimeEntity *mail, gboolean *is_entity_safe, GError **error)
{
    g_autoptr(GString) out = mime_string_new(mail->whole.size + mail->whole.size / 32);
    Writer writer = {out, TRUE};

    if (!write_part(&writer, mail, (Place){0}, error))
        return NULL;
    *is_entity_safe = writer.is_safe;
    return g_string_free_to_bytes(g_steal_pointer(&out));
}
