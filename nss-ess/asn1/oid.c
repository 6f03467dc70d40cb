#include "nss-ess/asn1/oid.h"

#define MAX_OCTETS 128
#define MAX_DIGITS 300

/* An arc as digits in some base, least significant first. UUID arcs (2.25) outgrow any C integer.
 */
typedef struct {
    guint base;
    gsize count;
    guint8 digits[MAX_DIGITS];
} Arc;

static void arc_multiply_add(Arc *arc, guint factor, guint addend)
{
    for (gsize i = 0; i < arc->count; i++) {
        addend += arc->digits[i] * factor;
        arc->digits[i] = (guint8)(addend % arc->base);
        addend /= arc->base;
    }
    for (; addend > 0 && arc->count < MAX_DIGITS; addend /= arc->base)
        arc->digits[arc->count++] = (guint8)(addend % arc->base);
}

/* The first subidentifier is 40 * X + Y. Returns X and leaves Y in the decimal `arc`. */
static guint arc_take_root(Arc *arc)
{
    guint tens = arc->count > 1 ? arc->digits[1] : 0;
    guint root = arc->count > 2 ? 2 : MIN(tens / 4, 2);
    guint borrow = root * 4;

    for (gsize i = 1; borrow > 0; i++) {
        guint next = arc->digits[i] < borrow;
        arc->digits[i] = (guint8)(arc->digits[i] + next * 10 - borrow);
        borrow = next;
    }
    while (arc->count > 0 && arc->digits[arc->count - 1] == 0)
        arc->count--;
    return root;
}

char *ber_oid_to_string(EssView content)
{
    if (content.size == 0 || content.size > MAX_OCTETS || content.data[content.size - 1] & 0x80)
        return NULL;

    g_autoptr(GString) dotted = g_string_sized_new(32);
    Arc arc = {.base = 10};

    for (gsize i = 0; i < content.size; i++) {
        guint8 octet = content.data[i];

        /* A padded arc would give one identifier two encodings. */
        if (arc.count == 0 && octet == 0x80)
            return NULL;
        arc_multiply_add(&arc, 128, octet & 0x7F);
        if (octet & 0x80)
            continue;
        if (dotted->len == 0)
            g_string_append_c(dotted, (char)('0' + arc_take_root(&arc)));
        g_string_append(dotted, arc.count == 0 ? ".0" : ".");
        while (arc.count > 0)
            g_string_append_c(dotted, (char)('0' + arc.digits[--arc.count]));
    }
    return g_string_free(g_steal_pointer(&dotted), FALSE);
}

static gboolean arc_parse(Arc *arc, const char *decimal)
{
    gsize length = strlen(decimal);

    if (length == 0 || length > MAX_DIGITS || strspn(decimal, "0123456789") != length)
        return FALSE;
    for (gsize i = 0; i < length; i++)
        arc_multiply_add(arc, 10, (guint)(decimal[i] - '0'));
    return TRUE;
}

GBytes *ber_oid_from_string(const char *dotted)
{
    if (dotted[0] < '0' || dotted[0] > '2' || dotted[1] != '.')
        return NULL;

    guint root = (guint)(dotted[0] - '0');
    g_auto(GStrv) arcs = g_strsplit(dotted, ".", MAX_OCTETS + 2);
    g_autoptr(GByteArray) octets = g_byte_array_new();

    for (gsize i = 1; arcs[i] != NULL; i++) {
        Arc arc = {.base = 128};

        if (!arc_parse(&arc, arcs[i]))
            return NULL;
        if (i == 1 && root < 2 && (arc.count > 1 || arc.digits[0] >= 40))
            return NULL;
        arc_multiply_add(&arc, 1, i == 1 ? root * 40 : 0);
        for (gsize left = MAX(arc.count, 1); left > 0; left--) {
            guint8 octet = arc.digits[left - 1] | (left > 1 ? 0x80 : 0);
            g_byte_array_append(octets, &octet, 1);
        }
    }
    return octets->len <= MAX_OCTETS ? g_byte_array_free_to_bytes(g_steal_pointer(&octets)) : NULL;
}
