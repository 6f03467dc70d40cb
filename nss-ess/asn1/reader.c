#include "nss-ess/asn1/reader.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/error.h"

typedef struct {
    guint8 tag;
    gboolean indefinite;
    gsize length; /* Fits in what follows the header. */
} Header;

static gboolean take_octet(EssView *input, guint8 *octet)
{
    if (input->size == 0)
        return FALSE;
    *octet = input->data[0];
    *input = ess_view_skip(*input, 1);
    return TRUE;
}

static gboolean take_header(EssView *input, Header *header)
{
    guint8 octet = 0;

    if (!take_octet(input, &header->tag) || header->tag == 0)
        return FALSE;
    for (gboolean more = (header->tag & 0x1F) == 0x1F; more; more = (octet & 0x80) != 0) {
        if (!take_octet(input, &octet))
            return FALSE;
    }
    if (!take_octet(input, &octet))
        return FALSE;

    header->indefinite = octet == 0x80;
    header->length = octet < 0x80 ? octet : 0;
    for (int left = octet - 0x80; left > 0; left--) {
        if (!take_octet(input, &octet) || header->length > G_MAXSIZE >> 8)
            return FALSE;
        header->length = header->length << 8 | octet;
    }
    if (header->indefinite)
        return (header->tag & BER_CONSTRUCTED) != 0;
    return header->length <= input->size;
}

static gboolean take_end_of_contents(EssView *input)
{
    if (input->size < 2 || input->data[0] != 0 || input->data[1] != 0)
        return FALSE;
    *input = ess_view_skip(*input, 2);
    return TRUE;
}

/* Moves past the content of an indefinite-length element, and its end mark. */
static gboolean skip_indefinite(EssView *input)
{
    for (guint open = 1; open > 0;) {
        Header header;

        if (take_end_of_contents(input)) {
            open--;
            continue;
        }
        if (!take_header(input, &header) || (header.indefinite && ++open > ESS_MAX_DEPTH))
            return FALSE;
        *input = ess_view_skip(*input, header.length);
    }
    return TRUE;
}

typedef struct {
    BerPieceFunc func; /* May be NULL. */
    gpointer data;
    gboolean too_deep;
} Descent;

/* Takes one element in a single pass, and gives each primitive in it to descent->func. */
static gboolean descend(EssView *input, guint depth, Descent *descent)
{
    Header header;

    if (depth > ESS_MAX_DEPTH) {
        descent->too_deep = TRUE;
        return FALSE;
    }
    if (!take_header(input, &header))
        return FALSE;
    if (header.indefinite) {
        while (!take_end_of_contents(input)) {
            if (!descend(input, depth + 1, descent))
                return FALSE;
        }
        return TRUE;
    }

    EssView content = ess_view_head(*input, header.length);
    *input = ess_view_skip(*input, header.length);
    if (!(header.tag & BER_CONSTRUCTED))
        return descent->func == NULL || descent->func(content, descent->data);
    while (content.size > 0) {
        if (!descend(&content, depth + 1, descent))
            return FALSE;
    }
    return TRUE;
}

gboolean ber_check(EssView input, EssView *whole, GError **error)
{
    EssView rest = input;
    Descent descent = {0};

    if (descend(&rest, 1, &descent)) {
        if (whole != NULL)
            *whole = ess_view_before(input, rest);
        return TRUE;
    }
    if (descent.too_deep)
        return ess_fail(error, ESS_ERROR_LIMIT,
                        _("The data is nested past the limit of %d levels of BER."), ESS_MAX_DEPTH);
    return ess_fail(error, ESS_ERROR_MALFORMED, _("The ASN.1 data is damaged or cut short."));
}

guint8 ber_peek(EssView input)
{
    return input.size > 0 ? input.data[0] : 0;
}

gboolean ber_read_any(EssView *input, BerElement *element)
{
    EssView content = *input;
    Header header;

    if (!take_header(&content, &header))
        return FALSE;

    EssView rest = ess_view_skip(content, header.length);
    if (header.indefinite) {
        if (!skip_indefinite(&rest))
            return FALSE;
        header.length = ess_view_before(content, rest).size - 2;
    }
    *element = (BerElement){header.tag, ess_view_head(content, header.length),
                            ess_view_before(*input, rest)};
    *input = rest;
    return TRUE;
}

gboolean ber_read(EssView *input, guint8 tag, EssView *content)
{
    BerElement element;

    if (ber_peek(*input) != tag || !ber_read_any(input, &element))
        return FALSE;
    if (content != NULL)
        *content = element.content;
    return TRUE;
}

gboolean ber_read_whole(EssView *input, guint8 tag, EssView *whole)
{
    EssView start = *input;

    if (!ber_read(input, tag, NULL))
        return FALSE;
    if (whole != NULL)
        *whole = ess_view_before(start, *input);
    return TRUE;
}

gsize ber_count(EssView input, gsize most)
{
    BerElement element;
    gsize count = 0;

    while (count < most && ber_read_any(&input, &element))
        count++;
    return count;
}

gboolean ber_read_uint(EssView *input, guint8 tag, guint64 *value)
{
    EssView rest = *input;
    EssView content;
    guint64 sum = 0;

    if (!ber_read(&rest, tag, &content) || content.size == 0 || content.data[0] & 0x80)
        return FALSE;
    for (gsize i = 0; i < content.size; i++) {
        if (sum > G_MAXUINT64 >> 8)
            return FALSE;
        sum = sum << 8 | content.data[i];
    }
    *value = sum;
    *input = rest;
    return TRUE;
}

char *ber_read_oid(EssView *input, guint8 tag)
{
    EssView rest = *input;
    EssView content;
    char *dotted = ber_read(&rest, tag, &content) ? ber_oid_to_string(content) : NULL;

    if (dotted != NULL)
        *input = rest;
    return dotted;
}

char *ber_read_algorithm(EssView *input, guint8 tag, EssView *parameters)
{
    EssView rest = *input;
    EssView content;
    char *dotted = ber_read(&rest, tag, &content) ? ber_read_oid(&content, BER_OID) : NULL;

    if (dotted == NULL)
        return NULL;
    if (parameters != NULL)
        *parameters = content;
    *input = rest;
    return dotted;
}

/* Both kinds of time as ISO 8601, which GLib reads with fractions and offsets. */
static GDateTime *parse_time(guint8 tag, const char *text)
{
    const char *century = tag == BER_GENERALIZED_TIME ? "" : text[0] < '5' ? "20" : "19";
    g_autoptr(GString) iso = g_string_new(century);
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();

    g_string_append(iso, text);
    if (strspn(iso->str, "0123456789") == 12)
        g_string_insert(iso, 12, "00");
    if (strspn(iso->str, "0123456789") != 14 || iso->len > 40)
        return NULL;
    g_string_insert_c(iso, 8, 'T');
    return g_date_time_new_from_iso8601(iso->str, utc);
}

gboolean ber_read_time(EssView *input, gint64 *time)
{
    EssView rest = *input;
    guint8 tag = ber_peek(rest) == BER_UTC_TIME ? BER_UTC_TIME : BER_GENERALIZED_TIME;
    g_autofree char *text = ber_read_text(&rest, tag);
    g_autoptr(GDateTime) parsed = text != NULL ? parse_time(tag, text) : NULL;

    if (parsed == NULL)
        return FALSE;
    *time = g_date_time_to_unix(parsed);
    *input = rest;
    return TRUE;
}

gboolean ber_read_bits(EssView *input, guint8 tag, EssView *octets, gsize *bit_count)
{
    EssView rest = *input;
    EssView content;
    guint8 unused = 0;

    if (!ber_read(&rest, tag, &content) || !take_octet(&content, &unused) || unused > 7 ||
        unused > content.size * 8)
        return FALSE;
    *octets = content;
    *bit_count = content.size * 8 - unused;
    *input = rest;
    return TRUE;
}

gboolean ber_read_string(EssView *input, guint8 tag, BerElement *string)
{
    return (ber_peek(*input) & ~BER_CONSTRUCTED) == tag && ber_read_any(input, string);
}

gboolean ber_string_foreach(const BerElement *string, BerPieceFunc func, gpointer data)
{
    EssView whole = string->whole;
    Descent descent = {.func = func, .data = data};

    return descend(&whole, 1, &descent);
}

static gboolean move_piece(EssView piece, gpointer data)
{
    guint8 **out = data;

    if (piece.size > 0 && *out != piece.data)
        memmove(*out, piece.data, piece.size);
    *out += piece.size;
    return TRUE;
}

gboolean ber_string_join(const BerElement *string, guint8 *out, gsize *size)
{
    guint8 *end = out;
    gboolean joined = ber_string_foreach(string, move_piece, &end);

    *size = (gsize)(end - out);
    return joined;
}

GBytes *ber_read_octets(EssView *input, guint8 tag)
{
    EssView rest = *input;
    BerElement string;
    gsize size = 0;

    if (!ber_read_string(&rest, tag, &string))
        return NULL;

    g_autofree guint8 *octets = g_try_malloc(string.content.size + 1);
    if (octets == NULL || !ber_string_join(&string, octets, &size))
        return NULL;
    *input = rest;
    return g_bytes_new_take(g_steal_pointer(&octets), size);
}

char *ber_read_text(EssView *input, guint8 tag)
{
    EssView rest = *input;
    g_autoptr(GBytes) octets = ber_read_octets(&rest, tag);

    if (octets == NULL)
        return NULL;

    EssView text = ess_view_of(octets);
    if (!g_utf8_validate_len((const char *)text.data, text.size, NULL))
        return NULL;
    *input = rest;
    return g_strndup((const char *)text.data, text.size);
}
