#include "nss-ess/mime/encoding.h"

#include "nss-ess/mime/entity.h"

#include <gmime/gmime.h>

#define PEEK_STEP 64

MimeEncoding mime_encoding_from_name(const char *name)
{
    static const struct {
        const char *prefix;
        MimeEncoding encoding;
    } names[] = {
        {"base64", MIME_BASE64},   {"quoted-printable", MIME_QUOTED_PRINTABLE},
        {"x-uu", MIME_UUENCODE},   {"uu", MIME_UUENCODE},
        {"7bit", MIME_IDENTITY},   {"8bit", MIME_IDENTITY},
        {"binary", MIME_IDENTITY},
    };

    if (name[0] == '"')
        name++;
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        if (g_ascii_strncasecmp(name, names[i].prefix, strlen(names[i].prefix)) == 0)
            return names[i].encoding;
    }
    return MIME_UNKNOWN_ENCODING;
}

typedef struct {
    MimeEncoding encoding;
    int state;
    guint32 save;
} Decoder;

/* The bytes that a step may write beyond the size of its input, left over from the one before. */
#define STEP_SLACK 4

static gsize decode_step(Decoder *decoder, EssView input, guint8 *out)
{
    switch (decoder->encoding) {
    case MIME_BASE64:
        return mime_base64_decode_step(input, out, &decoder->state, &decoder->save);
    case MIME_QUOTED_PRINTABLE:
        return g_mime_encoding_quoted_decode_step(input.data, input.size, out, &decoder->state,
                                                  &decoder->save);
    default:
        return g_mime_encoding_uudecode_step(input.data, input.size, out, &decoder->state,
                                             &decoder->save);
    }
}

static gboolean is_identity(MimeEncoding encoding)
{
    return encoding == MIME_IDENTITY || encoding == MIME_UNKNOWN_ENCODING;
}

static EssView skip_uuencode_header(EssView encoded, MimeEncoding encoding)
{
    EssView begin = encoding == MIME_UUENCODE ? mime_find_line(encoded, "begin ") : (EssView){0};

    if (begin.data == NULL)
        return encoded;
    mime_take_line(&begin);
    return begin;
}

gboolean mime_decode(const MimeSpan *encoded, MimeEncoding encoding, MimeSpan *decoded,
                     GError **error)
{
    Decoder decoder = {.encoding = encoding};
    EssView input = skip_uuencode_header(encoded->view, encoding);

    if (is_identity(encoding)) {
        *decoded = mime_span_part(encoded, input);
        return TRUE;
    }

    guint8 *out = encoding == MIME_BASE64
                      ? mime_span_reuse(decoded, encoded, input.size / 4 * 3 + STEP_SLACK, error)
                      : mime_span_allocate(decoded, input.size + STEP_SLACK, error);
    if (out == NULL)
        return FALSE;
    decoded->view.size = decode_step(&decoder, input, out);
    /* Some senders leave the padding off. */
    while (encoding == MIME_BASE64 && ABS(decoder.state) > 1)
        decoded->view.size +=
            decode_step(&decoder, ess_view_of_string("="), &out[decoded->view.size]);
    return TRUE;
}

EssView mime_peek(EssView encoded, MimeEncoding encoding, guint8 out[MIME_PEEK_SIZE])
{
    Decoder decoder = {.encoding = encoding};
    guint8 decoded[MIME_PEEK_SIZE + PEEK_STEP + STEP_SLACK];
    gsize size = 0;

    if (is_identity(encoding))
        return ess_view_head(encoded, MIME_PEEK_SIZE);
    encoded = skip_uuencode_header(encoded, encoding);
    for (; encoded.size > 0 && size < MIME_PEEK_SIZE; encoded = ess_view_skip(encoded, PEEK_STEP))
        size += decode_step(&decoder, ess_view_head(encoded, PEEK_STEP), &decoded[size]);
    size = MIN(size, MIME_PEEK_SIZE);
    memcpy(out, decoded, size);
    return (EssView){out, size};
}

/* The offset of the next bare LF at or after `from`, or the size of `text`. */
static gsize find_bare_lf(EssView text, gsize from)
{
    while (from < text.size) {
        const guint8 *found = memchr(&text.data[from], '\n', text.size - from);

        if (found == NULL)
            break;
        from = (gsize)(found - text.data);
        if (from == 0 || text.data[from - 1] != '\r')
            return from;
        from++;
    }
    return text.size;
}

gboolean mime_has_bare_lf(EssView text)
{
    return find_bare_lf(text, 0) < text.size;
}

gboolean mime_canonicalise(EssView text, MimeSpan *canonical, GError **error)
{
    gsize size = text.size;

    for (gsize at = find_bare_lf(text, 0); at < text.size; at = find_bare_lf(text, at + 1))
        size++;

    guint8 *out = mime_span_allocate(canonical, size, error);
    if (out == NULL)
        return FALSE;
    for (gsize from = 0, to = 0; from < text.size;) {
        gsize end = find_bare_lf(text, from);

        memcpy(&out[to], &text.data[from], end - from);
        to += end - from;
        if (end < text.size) {
            out[to++] = '\r';
            out[to++] = '\n';
        }
        from = end + 1;
    }
    return TRUE;
}

gboolean mime_unquote_mbox(EssView text, MimeSpan *unquoted, GError **error)
{
    guint8 *out = mime_span_allocate(unquoted, text.size, error);
    gsize size = 0;

    while (out != NULL && text.size > 0) {
        EssView quoted = ess_view_find(text, "\n>From ");
        EssView kept = quoted.data != NULL ? ess_view_before(text, ess_view_skip(quoted, 1)) : text;

        memcpy(&out[size], kept.data, kept.size);
        size += kept.size;
        text = ess_view_skip(text, kept.size + 1);
    }
    unquoted->view.size = size;
    return out != NULL;
}
