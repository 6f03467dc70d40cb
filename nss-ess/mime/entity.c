#include "nss-ess/mime/entity.h"

static gboolean is_break(guint8 byte)
{
    return byte == '\r' || byte == '\n';
}

static gboolean is_padding(guint8 byte)
{
    return byte == ' ' || byte == '\t' || byte == '\0';
}

EssView mime_take_line(EssView *input)
{
    gsize length = 0;

    while (length < input->size && !is_break(input->data[length]))
        length++;

    EssView line = ess_view_head(*input, length);
    *input = ess_view_skip(*input, length);
    if (ess_view_has_prefix(*input, "\r")) {
        gsize next = 1;

        while (next < input->size && input->data[next] == '\0')
            next++;
        if (next < input->size && input->data[next] == '\n')
            *input = ess_view_skip(*input, next);
    }
    *input = ess_view_skip(*input, 1);
    return line;
}

static EssView skip_nul(EssView text)
{
    while (text.size > 0 && text.data[0] == '\0')
        text = ess_view_skip(text, 1);
    return text;
}

MimeEntity mime_entity_split(EssView bytes)
{
    EssView start = ess_view_skip(bytes, ess_view_has_prefix(bytes, "\xEF\xBB\xBF") ? 3 : 0);

    for (EssView rest = start; rest.size > 0;) {
        EssView line = mime_take_line(&rest);

        if (skip_nul(line).size == 0)
            return (MimeEntity){bytes, ess_view_before(start, line), rest};
    }
    return (MimeEntity){bytes, start, ess_view_skip(start, start.size)};
}

gboolean mime_next_field(EssView *head, MimeField *field)
{
    EssView start = *head;

    if (start.size == 0)
        return FALSE;

    EssView line = mime_take_line(head);
    for (EssView next = skip_nul(*head); next.size > 0 && is_padding(next.data[0]);
         next = skip_nul(*head))
        mime_take_line(head);

    EssView colon = ess_view_find(line, ":");
    *field = (MimeField){.whole = ess_view_before(start, *head)};
    if (colon.data == NULL)
        return TRUE;

    EssView name = ess_view_before(line, colon);
    field->value = ess_view_skip(field->whole, name.size + 1);
    while (name.size > 0 && is_padding(name.data[name.size - 1]))
        name.size--;
    /* The "From " line of an mbox has colons in its date. */
    if (ess_view_find(name, " ").data == NULL)
        field->name = name;
    return TRUE;
}

/* What follows `prefix` in `text`, or an absent view. */
static EssView skip_prefix(EssView text, const char *prefix)
{
    for (text = skip_nul(text); *prefix != '\0'; prefix++) {
        if (text.size == 0 || g_ascii_tolower((char)text.data[0]) != g_ascii_tolower(*prefix))
            return (EssView){0};
        text = skip_nul(ess_view_skip(text, 1));
    }
    return text;
}

gboolean mime_field_is(const MimeField *field, const char *name)
{
    EssView rest = skip_prefix(field->name, name);

    return rest.data != NULL && rest.size == 0;
}

gboolean mime_field_is_content(const MimeField *field)
{
    return skip_prefix(field->name, "content-").data != NULL;
}

char *mime_field_dup_value(const MimeField *field)
{
    GString *value = g_string_sized_new(MIN(field->value.size, MIME_MAX_VALUE));

    for (gsize i = 0; i < field->value.size && value->len < MIME_MAX_VALUE; i++) {
        guint8 byte = field->value.data[i];

        if (byte != '\0' && !is_break(byte) && (value->len > 0 || !is_padding(byte)))
            g_string_append_c(value, (char)byte);
    }
    return g_strchomp(g_string_free(value, FALSE));
}

/* Searches for colons, which base64 lacks, so that attachments go by at the speed of memchr(). */
EssView mime_find_content_field(EssView text)
{
    for (gsize from = 0; from < text.size;) {
        const guint8 *colon = memchr(&text.data[from], ':', text.size - from);

        if (colon == NULL)
            break;

        gsize end = (gsize)(colon - text.data);
        gsize start = end;
        while (start > from && is_padding(text.data[start - 1]))
            start--;

        gsize name_end = start;
        while (start > from && (g_ascii_isalpha(text.data[start - 1]) ||
                                text.data[start - 1] == '-' || text.data[start - 1] == '\0'))
            start--;

        MimeField field = {.name = ess_view_skip(ess_view_head(text, name_end), start)};
        if ((start == 0 || is_break(text.data[start - 1]) || text.data[start - 1] == 0xBF) &&
            (mime_field_is(&field, "content-type") ||
             mime_field_is(&field, "content-transfer-encoding")))
            return ess_view_skip(text, start);
        from = end + 1;
    }
    return (EssView){0};
}

EssView mime_find_line(EssView text, const char *prefix)
{
    gsize from = 0;

    while (from < text.size) {
        const guint8 *found = memchr(&text.data[from], prefix[0], text.size - from);

        if (found == NULL)
            break;
        from = (gsize)(found - text.data);
        if (from == 0 || is_break(text.data[from - 1])) {
            if (ess_view_has_prefix(ess_view_skip(text, from), prefix))
                return ess_view_skip(text, from);
        }
        /* The rest of this line cannot start one. */
        while (from < text.size && !is_break(text.data[from]))
            from++;
    }
    return (EssView){0};
}

static gboolean is_all_padding(EssView text)
{
    for (gsize i = 0; i < text.size; i++) {
        if (!is_padding(text.data[i]))
            return FALSE;
    }
    return TRUE;
}

/* Moves past the next delimiter line, and returns what came before it. */
static EssView advance(MimeParts *parts)
{
    EssView start = parts->rest;

    for (;;) {
        EssView found = mime_find_line(parts->rest, parts->delimiter);

        if (found.data == NULL) {
            parts->rest = ess_view_skip(start, start.size);
            parts->more = FALSE;
            return start;
        }
        parts->rest = found;

        EssView tail = ess_view_skip(mime_take_line(&parts->rest), strlen(parts->delimiter));
        gboolean closing = ess_view_has_prefix(tail, "--");
        if (!is_all_padding(ess_view_skip(tail, closing ? 2 : 0)))
            continue;
        parts->closed = closing;
        parts->more = !closing;

        /* The line break before a delimiter belongs to it (RFC 2046 section 5.1.1). */
        EssView before = ess_view_before(start, found);
        if (before.size > 0 && before.data[before.size - 1] == '\n')
            before.size--;
        if (before.size > 0 && before.data[before.size - 1] == '\r')
            before.size--;
        return before;
    }
}

void mime_parts_start(MimeParts *parts, EssView body, const char *boundary)
{
    *parts = (MimeParts){.delimiter = g_strconcat("--", boundary, NULL), .rest = body};
    parts->preamble = advance(parts);
}

gboolean mime_parts_next(MimeParts *parts, EssView *part)
{
    if (!parts->more)
        return FALSE;
    *part = advance(parts);
    return TRUE;
}

void mime_parts_clear(MimeParts *parts)
{
    g_clear_pointer(&parts->delimiter, g_free);
}
