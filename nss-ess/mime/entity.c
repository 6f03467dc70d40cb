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

static gboolean is_all_padding(EssView text)
{
    for (gsize i = 0; i < text.size; i++) {
        if (!is_padding(text.data[i]))
            return FALSE;
    }
    return TRUE;
}

/* The outermost frame that `line` delimits, or NULL. */
static const MimeFrame *find_frame(EssView line, const MimeFrame *frame, gboolean *closing)
{
    const MimeFrame *found = NULL;

    if (!ess_view_has_prefix(line, "--"))
        return NULL;
    for (line = ess_view_skip(line, 2); frame != NULL && line.size > 0; frame = frame->outer) {
        if (line.data[0] != (guint8)frame->boundary[0] ||
            !ess_view_has_prefix(line, frame->boundary))
            continue;

        EssView tail = ess_view_skip(line, strlen(frame->boundary));
        gboolean dashes = ess_view_has_prefix(tail, "--");
        if (is_all_padding(ess_view_skip(tail, dashes ? 2 : 0))) {
            found = frame;
            *closing = dashes;
        }
    }
    return found;
}

MimeEntity mime_entity_split_in(EssView bytes, const MimeFrame *frame)
{
    EssView start = ess_view_skip(bytes, ess_view_has_prefix(bytes, "\xEF\xBB\xBF") ? 3 : 0);
    gboolean closing = FALSE;

    for (EssView rest = start; rest.size > 0;) {
        EssView line = mime_take_line(&rest);
        EssView head = ess_view_before(start, line);

        if (skip_nul(line).size == 0)
            return (MimeEntity){bytes, head, rest};
        if (find_frame(line, frame, &closing) != NULL)
            return (MimeEntity){bytes, head, ess_view_after(start, head)};
    }
    return (MimeEntity){bytes, start, ess_view_skip(start, start.size)};
}

MimeEntity mime_entity_split(EssView bytes)
{
    return mime_entity_split_in(bytes, NULL);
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

gboolean mime_field_is_well_named(const MimeField *field)
{
    for (gsize i = 0; i < field->name.size; i++) {
        if (!g_ascii_isgraph(field->name.data[i]))
            return FALSE;
    }
    return field->name.size > 0;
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
             mime_field_is(&field, "content-disposition") ||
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

EssView mime_take_part(EssView *text, const MimeFrame *frame)
{
    EssView start = *text;
    gboolean closing = FALSE;

    for (EssView rest = start; frame != NULL;) {
        EssView found = mime_find_line(rest, "--");

        if (found.data == NULL)
            break;
        rest = found;
        if (find_frame(mime_take_line(&rest), frame, &closing) == NULL)
            continue;

        /* The line break before a delimiter belongs to it (RFC 2046 section 5.1.1). */
        EssView part = ess_view_before(start, found);
        if (part.size > 0 && part.data[part.size - 1] == '\n')
            part.size--;
        if (part.size > 0 && part.data[part.size - 1] == '\r')
            part.size--;
        *text = found;
        return part;
    }
    *text = ess_view_skip(start, start.size);
    return start;
}

MimeDelimiter mime_take_delimiter(EssView *text, const MimeFrame *frame)
{
    EssView rest = *text;
    gboolean closing = FALSE;

    if (find_frame(mime_take_line(&rest), frame, &closing) != frame)
        return MIME_NO_DELIMITER;
    *text = rest;
    return closing ? MIME_CLOSE_DELIMITER : MIME_DELIMITER;
}

/* Moves past the next delimiter line, and returns what came before it. */
static EssView advance(MimeParts *parts)
{
    MimeFrame frame = {NULL, parts->boundary};
    EssView before = mime_take_part(&parts->rest, &frame);
    MimeDelimiter delimiter = mime_take_delimiter(&parts->rest, &frame);

    parts->more = delimiter == MIME_DELIMITER;
    parts->closed = delimiter == MIME_CLOSE_DELIMITER;
    return before;
}

void mime_parts_start(MimeParts *parts, EssView body, const char *boundary)
{
    *parts = (MimeParts){.boundary = g_strdup(boundary), .rest = body};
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
    g_clear_pointer(&parts->boundary, g_free);
}
