#include "nss-ess/mime/base64.h"

#define LINE_BYTES 57
#define LINE_LENGTH 78

/* A group of four characters is 24 bits. This bit marks a character outside the alphabet. */
#define FOREIGN (1U << 24)

typedef struct {
    guint32 bits[4][256]; /* What each character adds to a group, by its place in it. */
    char pairs[4096][2];  /* The two characters for each twelve bits. */
} Tables;

static gpointer fill_tables(gpointer data)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    Tables *tables = data;

    for (guint place = 0; place < 4; place++) {
        for (guint character = 0; character < 256; character++)
            tables->bits[place][character] = FOREIGN;
        for (guint value = 0; value < 64; value++)
            tables->bits[place][(guint8)alphabet[value]] = value << (18 - 6 * place);
    }
    for (guint value = 0; value < 4096; value++) {
        tables->pairs[value][0] = alphabet[value >> 6];
        tables->pairs[value][1] = alphabet[value & 63];
    }
    return tables;
}

static const Tables *get_tables(void)
{
    static Tables tables;
    static GOnce once = G_ONCE_INIT;

    return g_once(&once, fill_tables, &tables);
}

static inline guint32 read_group(const Tables *tables, const guint8 *text)
{
    return tables->bits[0][text[0]] | tables->bits[1][text[1]] | tables->bits[2][text[2]] |
           tables->bits[3][text[3]];
}

/* Decodes whole groups and the line breaks between them, and returns how much input that took. */
static gsize decode_groups(const Tables *tables, EssView input, guint8 *out, gsize *written)
{
    gsize at = 0;
    gsize end = *written;

    while (at + 8 <= input.size) {
        guint64 first = read_group(tables, &input.data[at]);
        guint64 second = read_group(tables, &input.data[at + 4]);

        if (G_LIKELY(!((first | second) & FOREIGN))) {
            guint64 bytes = GUINT64_TO_BE(first << 40 | second << 16);

            memcpy(&out[end], &bytes, sizeof bytes);
            at += 8;
            end += 6;
            continue;
        }
        if (!(first & FOREIGN)) {
            guint32 bytes = GUINT32_TO_BE((guint32)first << 8);

            memcpy(&out[end], &bytes, sizeof bytes);
            at += 4;
            end += 3;
        }
        at += input.data[at] == '\r';
        if (input.data[at] != '\n')
            break;
        at++;
    }
    *written = end;
    return at;
}

gsize mime_base64_decode_step(EssView input, guint8 *out, int *state, guint *save)
{
    const Tables *tables = get_tables();
    gsize written = 0;

    while (input.size > 0) {
        if (*state == 0)
            input = ess_view_skip(input, decode_groups(tables, input, out, &written));

        /* Padding, junk and groups that span lines are GLib's to judge. */
        EssView odd = ess_view_head(input, *state == 0 ? 4 : 4 - (gsize)ABS(*state));
        written +=
            g_base64_decode_step((const char *)odd.data, odd.size, &out[written], state, save);
        input = ess_view_skip(input, odd.size);
    }
    return written;
}

void mime_append_base64(GString *out, EssView bytes)
{
    const Tables *tables = get_tables();
    gsize start = out->len;

    g_string_set_size(out, start + bytes.size / LINE_BYTES * LINE_LENGTH);
    for (char *line = &out->str[start]; bytes.size >= LINE_BYTES; line += LINE_LENGTH) {
        for (gsize from = 0, to = 0; from < LINE_BYTES; from += 3, to += 4) {
            guint group = (guint)bytes.data[from] << 16 | (guint)bytes.data[from + 1] << 8 |
                          bytes.data[from + 2];

            memcpy(&line[to], tables->pairs[group >> 12], 2);
            memcpy(&line[to + 2], tables->pairs[group & 4095], 2);
        }
        line[LINE_LENGTH - 2] = '\r';
        line[LINE_LENGTH - 1] = '\n';
        bytes = ess_view_skip(bytes, LINE_BYTES);
    }
    if (bytes.size > 0) {
        g_autofree char *last = g_base64_encode(bytes.data, bytes.size);

        g_string_append(g_string_append(out, last), "\r\n");
    }
}
