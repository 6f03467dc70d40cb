#include "nss-ess/asn1/writer.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/asn1/reader.h"

#define MAX_LENGTH_OCTETS 5

void der_clear(DerWriter *der)
{
    g_clear_pointer(&der->bytes, g_byte_array_unref);
    *der = (DerWriter){0};
}

static gboolean has_room(DerWriter *der, gsize size)
{
    if (der->bytes == NULL)
        der->bytes = g_byte_array_new();
    if (size > (gsize)G_MAXINT - der->bytes->len)
        der->failed = TRUE;
    return !der->failed;
}

GBytes *der_finish(DerWriter *der)
{
    if (!has_room(der, 0) || der->depth > 0)
        return NULL;
    return g_byte_array_free_to_bytes(g_steal_pointer(&der->bytes));
}

void der_put_raw(DerWriter *der, EssView encoded)
{
    if (has_room(der, encoded.size) && encoded.size > 0)
        g_byte_array_append(der->bytes, encoded.data, (guint)encoded.size);
}

void der_put_encoded(DerWriter *der, GBytes *encoded)
{
    if (encoded == NULL)
        der->failed = TRUE;
    else
        der_put_raw(der, ess_view_of(encoded));
}

static EssView encode_length(gsize length, guint8 octets[MAX_LENGTH_OCTETS])
{
    gsize count = length < 0x80 ? 0 : MIN((g_bit_storage(length) + 7) / 8, MAX_LENGTH_OCTETS - 1);

    octets[0] = (guint8)(count == 0 ? length : 0x80 | count);
    for (gsize i = count; i > 0; i--, length >>= 8)
        octets[i] = (guint8)length;
    return (EssView){octets, count + 1};
}

static void put_header(DerWriter *der, guint8 tag, gsize length)
{
    guint8 octets[MAX_LENGTH_OCTETS];

    der_put_raw(der, (EssView){&tag, 1});
    der_put_raw(der, encode_length(length, octets));
}

void der_open_sized(DerWriter *der, guint8 tag, gsize size)
{
    if (der->depth == DER_MAX_OPEN)
        der->failed = TRUE;
    if (!has_room(der, size))
        return;
    der->open[der->depth++] = der->bytes->len + 1;
    put_header(der, tag, size);
}

void der_open(DerWriter *der, guint8 tag)
{
    der_open_sized(der, tag, 0);
}

static gboolean get_open_content(DerWriter *der, EssView *content)
{
    if (der->depth == 0)
        der->failed = TRUE;
    if (!has_room(der, MAX_LENGTH_OCTETS))
        return FALSE;

    guint at = der->open[der->depth - 1];
    guint8 first = der->bytes->data[at];
    *content = ess_view_skip((EssView){der->bytes->data, der->bytes->len},
                             at + 1 + (first & 0x80 ? first & 0x7F : 0));
    return TRUE;
}

void der_close(DerWriter *der)
{
    guint8 octets[MAX_LENGTH_OCTETS];
    EssView content;

    if (!get_open_content(der, &content))
        return;

    EssView length = encode_length(content.size, octets);
    gsize at = der->open[--der->depth];
    gsize from = der->bytes->len - content.size;
    gsize to = at + length.size;

    if (to > from)
        g_byte_array_set_size(der->bytes, (guint)(to + content.size));
    if (to != from)
        memmove(der->bytes->data + to, der->bytes->data + from, content.size);
    g_byte_array_set_size(der->bytes, (guint)(to + content.size));
    memcpy(der->bytes->data + at, length.data, length.size);
}

void der_close_sorted(DerWriter *der)
{
    g_autoslist(GBytes) elements = NULL;
    BerElement element;
    EssView content;

    if (!get_open_content(der, &content))
        return;

    guint start = der->bytes->len - (guint)content.size;
    while (ber_read_any(&content, &element))
        elements = g_slist_prepend(elements, ess_view_dup(element.whole));
    if (content.size > 0)
        der->failed = TRUE;
    elements = g_slist_sort(elements, g_bytes_compare);
    g_byte_array_set_size(der->bytes, start);
    for (GSList *at = elements; at != NULL; at = at->next)
        der_put_encoded(der, at->data);
    der_close(der);
}

void der_put(DerWriter *der, guint8 tag, EssView content)
{
    put_header(der, tag, content.size);
    der_put_raw(der, content);
}

void der_put_uint(DerWriter *der, guint8 tag, guint64 value)
{
    guint8 octets[sizeof value + 1];
    gsize start = sizeof octets;

    do {
        octets[--start] = (guint8)value;
        value >>= 8;
    } while (value > 0 || octets[start] & 0x80);
    der_put(der, tag, ess_view_skip((EssView){octets, sizeof octets}, start));
}

void der_put_oid(DerWriter *der, guint8 tag, const char *dotted)
{
    g_autoptr(GBytes) content = ber_oid_from_string(dotted);

    if (content == NULL)
        der->failed = TRUE;
    else
        der_put(der, tag, ess_view_of(content));
}

void der_put_algorithm(DerWriter *der, const char *dotted, gboolean null_parameters)
{
    der_open(der, BER_SEQUENCE);
    der_put_oid(der, BER_OID, dotted);
    if (null_parameters)
        der_put(der, BER_NULL, (EssView){0});
    der_close(der);
}

void der_put_time(DerWriter *der, guint8 tag, gint64 time)
{
    g_autoptr(GDateTime) utc = g_date_time_new_from_unix_utc(time);
    g_autofree char *text = utc != NULL ? g_date_time_format(utc, "%Y%m%d%H%M%SZ") : NULL;

    if (text == NULL || strlen(text) != strlen("YYYYMMDDHHMMSSZ"))
        der->failed = TRUE;
    else
        der_put(der, tag, ess_view_skip(ess_view_of_string(text), tag == BER_UTC_TIME ? 2 : 0));
}

void der_put_bits(DerWriter *der, guint8 tag, EssView octets, gsize bit_count)
{
    gsize size = (bit_count + 7) / 8;
    guint8 unused = (guint8)(size * 8 - bit_count);

    if (size > octets.size)
        der->failed = TRUE;
    put_header(der, tag, size + 1);
    der_put_raw(der, (EssView){&unused, 1});
    der_put_raw(der, ess_view_head(octets, size));
}
