#include "nss-ess/policy/category.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/asn1/reader.h"
#include "nss-ess/asn1/writer.h"

#define ACP145_ARC "2.16.840.1.101.2.1.8.3."

/* Indexed by CategorySyntax. Users have these words in their settings. */
static const char *const syntax_names[] = {
    "restrictive", "enumerated-permissive",  "permissive",
    "informative", "enumerated-restrictive", "string",
    "integer",
};

char *category_dup_group(const Category *category)
{
    return g_strconcat(syntax_names[category->syntax], ":", category->oid, NULL);
}

char *category_dup_id(const Category *category)
{
    g_autofree char *value = category->syntax == CATEGORY_STRING
                                 ? g_uri_escape_string(category->text, NULL, FALSE)
                                 : g_strdup_printf("%" G_GUINT64_FORMAT, category->number);

    return g_strconcat(syntax_names[category->syntax], ":", category->oid, ":", value, NULL);
}

char *category_id_normalize(const char *id)
{
    g_auto(GStrv) parts = g_strsplit(id, ":", 3);
    g_autoptr(GBytes) content = g_strv_length(parts) == 3 ? ber_oid_from_string(parts[1]) : NULL;

    if (content == NULL)
        return NULL;

    g_autofree char *oid = ber_oid_to_string(ess_view_of(content));
    g_autofree char *text = g_uri_unescape_string(parts[2], NULL);
    for (guint syntax = 0; text != NULL && syntax < G_N_ELEMENTS(syntax_names); syntax++) {
        Category category = {.syntax = syntax, .oid = oid, .text = text};

        if (g_str_equal(parts[0], syntax_names[syntax]) &&
            (syntax == CATEGORY_STRING ||
             g_ascii_string_to_unsigned(text, 10, 0, G_MAXUINT64, &category.number, NULL)))
            return category_dup_id(&category);
    }
    return NULL;
}

typedef struct {
    Category category;
    CategoryFunc func;
    gpointer data;
} Visit;

static gboolean visit_bits(EssView *input, Visit *visit)
{
    EssView octets;
    gsize count = 0;

    if (!ber_read_bits(input, BER_BIT_STRING, &octets, &count))
        return FALSE;
    for (gsize octet = 0; octet < octets.size; octet++) {
        for (gsize bit = 0; octets.data[octet] != 0 && bit < 8 && octet * 8 + bit < count; bit++) {
            visit->category.number = (guint64)octet * 8 + bit;
            if (octets.data[octet] & (0x80 >> bit) && !visit->func(&visit->category, visit->data))
                return FALSE;
        }
    }
    return TRUE;
}

static gboolean visit_integer(EssView *input, Visit *visit)
{
    return ber_read_uint(input, BER_INTEGER, &visit->category.number) &&
           visit->func(&visit->category, visit->data);
}

static gboolean visit_string(EssView *input, Visit *visit)
{
    guint8 tag = ber_peek(*input) & (guint8)~BER_CONSTRUCTED;

    if (tag != BER_UTF8_STRING && tag != BER_PRINTABLE_STRING && tag != BER_IA5_STRING)
        return FALSE;

    g_autofree char *text = ber_read_text(input, tag);
    Category category = visit->category;
    category.text = text;
    return text != NULL && visit->func(&category, visit->data);
}

static gboolean visit_list(EssView *input, guint8 tag, gboolean (*visit_item)(EssView *, Visit *),
                           Visit *visit)
{
    EssView items;

    if (!ber_read(input, tag, &items))
        return FALSE;
    while (items.size > 0) {
        if (!visit_item(&items, visit))
            return FALSE;
    }
    return TRUE;
}

static gboolean get_acp145_syntax(const char *type, CategorySyntax *syntax)
{
    if (!g_str_has_prefix(type, ACP145_ARC) || strlen(type) != strlen(ACP145_ARC) + 1)
        return FALSE;
    *syntax = (CategorySyntax)g_ascii_digit_value(type[strlen(ACP145_ARC)]);
    return *syntax <= CATEGORY_ENUMERATED_RESTRICTIVE;
}

/* SEQUENCE { tagName OBJECT IDENTIFIER, BIT STRING or SET OF INTEGER } */
static char *decode_acp145(EssView value, Visit visit)
{
    CategorySyntax syntax = visit.category.syntax;
    EssView fields;

    if (!ber_read(&value, BER_SEQUENCE, &fields) || value.size > 0)
        return NULL;

    g_autofree char *tag_set = ber_read_oid(&fields, BER_OID);
    if (tag_set == NULL)
        return NULL;
    visit.category.oid = tag_set;

    gboolean bits = syntax == CATEGORY_RESTRICTIVE || syntax == CATEGORY_PERMISSIVE ||
                    (syntax == CATEGORY_INFORMATIVE && ber_peek(fields) == BER_BIT_STRING);
    gboolean read =
        bits ? visit_bits(&fields, &visit) : visit_list(&fields, BER_SET, visit_integer, &visit);
    return read && fields.size == 0 ? category_dup_group(&visit.category) : NULL;
}

char *category_decode(const SecurityCategory *encoded, CategoryFunc func, gpointer data)
{
    Visit visit = {{.oid = encoded->type}, func, data};
    EssView value = ess_view_of(encoded->value);
    guint8 tag = ber_peek(value);
    gboolean read = FALSE;

    if (get_acp145_syntax(encoded->type, &visit.category.syntax))
        return decode_acp145(value, visit);

    visit.category.syntax = tag == BER_INTEGER ? CATEGORY_INTEGER : CATEGORY_STRING;
    if (tag == BER_INTEGER)
        read = visit_integer(&value, &visit);
    else if (tag == BER_SEQUENCE)
        read = visit_list(&value, BER_SEQUENCE, visit_string, &visit);
    else
        read = visit_string(&value, &visit);
    return read && value.size == 0 ? category_dup_group(&visit.category) : NULL;
}

/* Orders by group first. Zero for two values that one SecurityCategory can carry. */
static int compare_groups(const Category *a, const Category *b)
{
    if (a->syntax != b->syntax)
        return a->syntax < b->syntax ? -1 : 1;
    return a->listed != b->listed ? a->listed - b->listed : strcmp(a->oid, b->oid);
}

static int compare_categories(gconstpointer first, gconstpointer second)
{
    const Category *a = *(const Category *const *)first;
    const Category *b = *(const Category *const *)second;
    int order = compare_groups(a, b);

    if (order != 0)
        return order;
    if (a->syntax == CATEGORY_STRING)
        return strcmp(a->text, b->text);
    return (a->number > b->number) - (a->number < b->number);
}

static void put_bits(DerWriter *der, const GPtrArray *run)
{
    const Category *highest = run->pdata[run->len - 1];
    gsize size = (gsize)(highest->number / 8 + 1);
    g_autofree guint8 *octets = g_malloc0(size);

    for (guint i = 0; i < run->len; i++) {
        const Category *category = run->pdata[i];

        octets[category->number / 8] |= 0x80 >> category->number % 8;
    }
    der_put_bits(der, BER_BIT_STRING, (EssView){octets, size}, (gsize)highest->number + 1);
}

/* In ascending order, which for a SET OF these integers is also DER's. */
static void put_items(DerWriter *der, const GPtrArray *run)
{
    for (guint i = 0; i < run->len; i++) {
        const Category *category = run->pdata[i];

        if (category->syntax == CATEGORY_STRING)
            der_put(der, BER_UTF8_STRING, ess_view_of_string(category->text));
        else
            der_put_uint(der, BER_INTEGER, category->number);
    }
}

static void put_list(DerWriter *der, guint8 tag, const GPtrArray *run)
{
    der_open(der, tag);
    put_items(der, run);
    der_close(der);
}

/* Adds one SecurityCategory for the sorted values in `run`, and empties it. */
static void flush_run(GPtrArray *run, GPtrArray *encoded)
{
    const Category *first = run->pdata[0];
    g_auto(DerWriter) der = {0};
    g_autofree char *type = NULL;

    if (first->syntax < CATEGORY_STRING) {
        type = g_strdup_printf(ACP145_ARC "%d", first->syntax);
        der_open(&der, BER_SEQUENCE);
        der_put_oid(&der, BER_OID, first->oid);
        if (first->listed)
            put_list(&der, BER_SET, run);
        else
            put_bits(&der, run);
        der_close(&der);
    } else if (first->listed) {
        put_list(&der, BER_SEQUENCE, run);
    } else {
        put_items(&der, run);
    }

    g_autoptr(GBytes) value = der_finish(&der);
    security_categories_add(encoded, type != NULL ? type : first->oid, value);
    g_ptr_array_set_size(run, 0);
}

GPtrArray *category_encode_all(const GPtrArray *categories)
{
    g_autoptr(GPtrArray) sorted = g_ptr_array_new();
    g_autoptr(GPtrArray) run = g_ptr_array_new();
    GPtrArray *encoded = security_categories_new();

    g_ptr_array_extend(sorted, (GPtrArray *)categories, NULL, NULL);
    g_ptr_array_sort(sorted, compare_categories);
    for (guint i = 0; i < sorted->len; i++) {
        Category *category = sorted->pdata[i];
        gboolean alone = category->syntax >= CATEGORY_STRING && !category->listed;

        if (i > 0 && compare_categories(&sorted->pdata[i - 1], &sorted->pdata[i]) == 0)
            continue;
        if (run->len > 0 && (alone || compare_groups(run->pdata[0], category) != 0))
            flush_run(run, encoded);
        g_ptr_array_add(run, category);
    }
    if (run->len > 0)
        flush_run(run, encoded);
    return encoded;
}
