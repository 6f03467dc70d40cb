/* ESSSecurityLabel (RFC 2634 section 3.2). */
#include "nss-ess/ess/label.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/asn1/writer.h"
#include "nss-ess/error.h"

#define MAX_PRINTABLE_MARK 128 /* ub-privacy-mark-length */

struct EssLabel {
    char *policy;
    int classification;
    char *privacy_mark;
    GPtrArray *categories; /* Sorted, so that equal sets compare in order. */
};

static void security_category_free(gpointer data)
{
    SecurityCategory *category = data;

    g_free(category->type);
    g_bytes_unref(category->value);
    g_free(category);
}

static int security_category_compare(gconstpointer a, gconstpointer b)
{
    const SecurityCategory *first = *(SecurityCategory *const *)a;
    const SecurityCategory *second = *(SecurityCategory *const *)b;
    int order = strcmp(first->type, second->type);

    return order != 0 ? order : g_bytes_compare(first->value, second->value);
}

GPtrArray *security_categories_new(void)
{
    return g_ptr_array_new_with_free_func(security_category_free);
}

static void add_category(GPtrArray *categories, const char *type, GBytes *value, gboolean primitive)
{
    SecurityCategory *category = g_new(SecurityCategory, 1);

    *category = (SecurityCategory){g_strdup(type), g_bytes_ref(value), primitive};
    g_ptr_array_add(categories, category);
}

void security_categories_add(GPtrArray *categories, const char *type, GBytes *value)
{
    add_category(categories, type, value, FALSE);
}

GPtrArray *security_categories_decode(EssView content)
{
    g_autoptr(GPtrArray) categories = security_categories_new();

    while (content.size > 0) {
        EssView fields;
        BerElement value;

        if (!ber_read(&content, BER_SEQUENCE, &fields))
            return NULL;

        g_autofree char *type = ber_read_oid(&fields, BER_CONTEXT_PRIMITIVE(0));
        if (type == NULL || !ber_read_string(&fields, BER_CONTEXT_PRIMITIVE(1), &value) ||
            fields.size > 0)
            return NULL;

        g_autoptr(GBytes) bytes = ess_view_dup(value.content);
        add_category(categories, type, bytes, !(value.tag & BER_CONSTRUCTED));
    }
    return g_steal_pointer(&categories);
}

static gboolean fail_malformed(GError **error)
{
    return ess_fail(error, ESS_ERROR_MALFORMED, _("The security label is not well formed."));
}

static gboolean check_category_count(gsize count, GError **error)
{
    return count <= LABEL_MAX_CATEGORIES ||
           ess_fail(error, ESS_ERROR_LIMIT,
                    _("The security label is past the limit of %d categories."),
                    LABEL_MAX_CATEGORIES);
}

EssLabel *label_new(const char *policy, int classification, const char *privacy_mark,
                    GPtrArray *categories, GError **error)
{
    if (!check_category_count(categories->len, error))
        return NULL;
    if (privacy_mark != NULL &&
        (*privacy_mark == '\0' || !g_utf8_validate(privacy_mark, -1, NULL))) {
        ess_fail(error, ESS_ERROR_MALFORMED, _("The privacy mark is empty or is not UTF-8 text."));
        return NULL;
    }

    EssLabel *label = g_atomic_rc_box_new(EssLabel);
    g_ptr_array_sort(categories, security_category_compare);
    *label = (EssLabel){g_strdup(policy), classification, g_strdup(privacy_mark),
                        g_ptr_array_ref(categories)};
    return label;
}

static void label_clear(gpointer data)
{
    EssLabel *label = data;

    g_free(label->policy);
    g_free(label->privacy_mark);
    g_clear_pointer(&label->categories, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EssLabel, label_clear)

static gboolean read_classification(EssView *fields, EssLabel *label, GError **error)
{
    guint64 number = 0;

    if (!ber_read_uint(fields, BER_INTEGER, &number) || number > LABEL_MAX_CLASSIFICATION)
        return ess_fail(error, ESS_ERROR_LIMIT,
                        _("The security label's class is outside the limits of 0 and %d."),
                        LABEL_MAX_CLASSIFICATION);
    label->classification = (int)number;
    return TRUE;
}

static gboolean read_privacy_mark(EssView *fields, guint8 tag, EssLabel *label, GError **error)
{
    label->privacy_mark = ber_read_text(fields, tag);
    if (label->privacy_mark == NULL)
        return fail_malformed(error);
    if (tag == BER_PRINTABLE_STRING && strlen(label->privacy_mark) > MAX_PRINTABLE_MARK)
        return ess_fail(error, ESS_ERROR_LIMIT,
                        _("The privacy mark is past the limit of %d characters."),
                        MAX_PRINTABLE_MARK);
    return TRUE;
}

static gboolean read_categories(EssView *fields, EssLabel *label, GError **error)
{
    EssView content;

    if (!ber_read(fields, BER_SET, &content) || content.size == 0)
        return fail_malformed(error);
    if (!check_category_count(ber_count(content, LABEL_MAX_CATEGORIES + 1), error))
        return FALSE;
    label->categories = security_categories_decode(content);
    return label->categories != NULL || fail_malformed(error);
}

/* The members of a SET come in any order, but each only once. */
static gboolean read_field(EssView *fields, EssLabel *label, GError **error)
{
    guint8 tag = ber_peek(*fields);
    guint8 primitive = tag & (guint8)~BER_CONSTRUCTED;

    if (tag == BER_OID && label->policy == NULL) {
        label->policy = ber_read_oid(fields, BER_OID);
        return label->policy != NULL || fail_malformed(error);
    }
    if (tag == BER_INTEGER && label->classification == ESS_NO_CLASSIFICATION)
        return read_classification(fields, label, error);
    if ((primitive == BER_PRINTABLE_STRING || primitive == BER_UTF8_STRING) &&
        label->privacy_mark == NULL)
        return read_privacy_mark(fields, primitive, label, error);
    if (tag == BER_SET && label->categories == NULL)
        return read_categories(fields, label, error);
    return fail_malformed(error);
}

static gboolean read_label(EssView input, EssLabel *label, GError **error)
{
    EssView fields;

    if (!ber_check(input, NULL, error))
        return FALSE;
    if (!ber_read(&input, BER_SET, &fields) || input.size > 0)
        return fail_malformed(error);
    while (fields.size > 0) {
        if (!read_field(&fields, label, error))
            return FALSE;
    }
    if (label->categories == NULL)
        label->categories = security_categories_new();
    return label->policy != NULL || fail_malformed(error);
}

EssLabel *ess_label_decode(GBytes *ber, GError **error)
{
    g_return_val_if_fail(ber != NULL, NULL);

    g_auto(EssLabel) read = {.classification = ESS_NO_CLASSIFICATION};
    if (!read_label(ess_view_of(ber), &read, error))
        return NULL;
    return label_new(read.policy, read.classification, read.privacy_mark, read.categories, error);
}

static gboolean fits_printable_string(const char *text)
{
    for (const char *at = text; *at != '\0'; at++) {
        if (!g_ascii_isalnum(*at) && strchr(" '()+,-./:=?", *at) == NULL)
            return FALSE;
    }
    return strlen(text) <= MAX_PRINTABLE_MARK;
}

static void put_categories(DerWriter *der, const GPtrArray *categories)
{
    der_open(der, BER_SET);
    for (guint i = 0; i < categories->len; i++) {
        const SecurityCategory *category = categories->pdata[i];

        der_open(der, BER_SEQUENCE);
        der_put_oid(der, BER_CONTEXT_PRIMITIVE(0), category->type);
        der_put(der, category->primitive ? BER_CONTEXT_PRIMITIVE(1) : BER_CONTEXT(1),
                ess_view_of(category->value));
        der_close(der);
    }
    der_close_sorted(der);
}

GBytes *ess_label_encode(const EssLabel *label)
{
    g_return_val_if_fail(label != NULL, NULL);

    g_auto(DerWriter) der = {0};
    const char *mark = label->privacy_mark;
    gboolean printable = mark != NULL && fits_printable_string(mark);

    /* DER orders a SET by tag number, which puts the two kinds of mark either side of the SET OF.
     */
    der_open(&der, BER_SET);
    if (label->classification != ESS_NO_CLASSIFICATION)
        der_put_uint(&der, BER_INTEGER, (guint64)label->classification);
    der_put_oid(&der, BER_OID, label->policy);
    if (mark != NULL && !printable)
        der_put(&der, BER_UTF8_STRING, ess_view_of_string(mark));
    if (label->categories->len > 0)
        put_categories(&der, label->categories);
    if (printable)
        der_put(&der, BER_PRINTABLE_STRING, ess_view_of_string(mark));
    der_close(&der);
    return der_finish(&der);
}

const char *ess_label_get_policy(const EssLabel *label)
{
    return label->policy;
}

int ess_label_get_classification(const EssLabel *label)
{
    return label->classification;
}

const char *ess_label_get_privacy_mark(const EssLabel *label)
{
    return label->privacy_mark;
}

const GPtrArray *label_get_categories(const EssLabel *label)
{
    return label->categories;
}

gboolean ess_label_equal(const EssLabel *a, const EssLabel *b)
{
    if (a == NULL || b == NULL)
        return a == b;
    if (!g_str_equal(a->policy, b->policy) || a->classification != b->classification ||
        g_strcmp0(a->privacy_mark, b->privacy_mark) != 0 ||
        a->categories->len != b->categories->len)
        return FALSE;
    for (guint i = 0; i < a->categories->len; i++) {
        if (security_category_compare(&a->categories->pdata[i], &b->categories->pdata[i]) != 0)
            return FALSE;
    }
    return TRUE;
}

EssLabel *ess_label_ref(EssLabel *label)
{
    return g_atomic_rc_box_acquire(label);
}

void ess_label_unref(EssLabel *label)
{
    g_atomic_rc_box_release_full(label, label_clear);
}
