#include "nss-ess/policy/clearance-x509.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/asn1/reader.h"
#include "nss-ess/error.h"
#include "nss-ess/policy/clearance.h"

#define OID_CLEARANCE "2.5.4.55"
#define OID_CLEARANCE_RFC3281 "2.5.1.5.55"
#define OID_SUBJECT_DIRECTORY_ATTRIBUTES "2.5.29.9"
#define OID_CLEARANCE_CONSTRAINTS "1.3.6.1.5.5.7.1.21"

#define X411_UNCLASSIFIED 1

/* Bounds on the work that one certificate can cause. */
#define MAX_CLEARANCES 64
#define MAX_VALUES 65536

static gboolean fail_malformed(GError **error)
{
    return ess_fail(error, ESS_ERROR_MALFORMED,
                    _("The clearance in the certificate is not well formed, or is too large."));
}

typedef struct {
    GPtrArray *ids;
    guint room;
} Collector;

static gboolean collect_id(const Category *category, gpointer data)
{
    Collector *collector = data;

    if (collector->room == 0)
        return FALSE;
    collector->room--;
    g_ptr_array_add(collector->ids, category_dup_id(category));
    return TRUE;
}

/* A category in a syntax that no policy here can define grants nothing, and spoils nothing. */
static gboolean read_categories(EssView content, Grant *grant)
{
    g_autoptr(GPtrArray) categories = security_categories_decode(content);
    Collector collector = {.room = MAX_VALUES};

    for (guint i = 0; categories != NULL && i < categories->len; i++) {
        g_autoptr(GPtrArray) ids = g_ptr_array_new_with_free_func(g_free);

        collector.ids = ids;
        g_autofree char *group = category_decode(categories->pdata[i], collect_id, &collector);
        while (group != NULL && ids->len > 0)
            g_hash_table_add(grant->categories, g_ptr_array_steal_index(ids, ids->len - 1));
    }
    return categories != NULL && collector.room > 0;
}

static void read_classes(EssView *fields, guint8 tag, Grant *grant)
{
    EssView octets;
    gsize count = 0;

    if (!ber_read_bits(fields, tag, &octets, &count))
        class_set_add(&grant->classes, X411_UNCLASSIFIED);
    for (int bit = 0; (gsize)bit < count && bit <= LABEL_MAX_CLASSIFICATION; bit++) {
        if (octets.data[bit / 8] & 0x80 >> bit % 8)
            class_set_add(&grant->classes, bit);
    }
}

/* RFC 3281 tags the three fields, and RFC 5755 does not. Either is met under either OID. */
static EssClearance *read_clearance(EssView *input)
{
    EssView fields;
    EssView categories;

    if (!ber_read(input, BER_SEQUENCE, &fields))
        return NULL;

    gboolean tagged = ber_peek(fields) != BER_OID;
    g_autofree char *policy = ber_read_oid(&fields, tagged ? BER_CONTEXT_PRIMITIVE(0) : BER_OID);
    if (policy == NULL)
        return NULL;

    g_autoptr(EssClearance) clearance = clearance_new_empty(policy);
    Grant *grant = clearance_add_grant(clearance);
    read_classes(&fields, tagged ? BER_CONTEXT_PRIMITIVE(1) : BER_BIT_STRING, grant);
    if (ber_read(&fields, tagged ? BER_CONTEXT(2) : BER_SET, &categories) &&
        !read_categories(categories, grant))
        return NULL;
    return fields.size == 0 ? g_steal_pointer(&clearance) : NULL;
}

static gboolean is_under(gconstpointer clearance, gconstpointer policy)
{
    return g_str_equal(ess_clearance_get_policy(clearance), policy);
}

/* `count` is how many were read before. A policy may come twice only if `merge`. */
static gboolean read_clearances(EssView input, gboolean merge, guint *count, GPtrArray *clearances)
{
    while (input.size > 0) {
        g_autoptr(EssClearance) clearance = read_clearance(&input);
        guint at = 0;

        if (clearance == NULL || ++*count > MAX_CLEARANCES)
            return FALSE;
        if (!g_ptr_array_find_with_equal_func(clearances, clearance->policy, is_under, &at)) {
            g_ptr_array_add(clearances, g_steal_pointer(&clearance));
            continue;
        }
        if (!merge)
            return FALSE;

        g_autoptr(EssClearance) earlier = g_ptr_array_steal_index(clearances, at);
        EssClearance *both = ess_clearance_union(earlier, clearance);
        if (both != NULL)
            g_ptr_array_add(clearances, both);
    }
    return TRUE;
}

static GPtrArray *clearances_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)ess_clearance_unref);
}

GPtrArray *clearances_from_attributes(EssView attributes, GError **error)
{
    g_autoptr(GPtrArray) clearances = clearances_new();
    guint count = 0;

    while (attributes.size > 0) {
        EssView fields;
        EssView values;
        g_autofree char *type =
            ber_read(&attributes, BER_SEQUENCE, &fields) ? ber_read_oid(&fields, BER_OID) : NULL;

        if (type == NULL || !ber_read(&fields, BER_SET, &values) ||
            ((g_str_equal(type, OID_CLEARANCE) || g_str_equal(type, OID_CLEARANCE_RFC3281)) &&
             !read_clearances(values, TRUE, &count, clearances))) {
            fail_malformed(error);
            return NULL;
        }
    }
    return g_steal_pointer(&clearances);
}

GPtrArray *clearances_from_constraints(EssView encoded, GError **error)
{
    g_autoptr(GPtrArray) clearances = clearances_new();
    EssView list;
    guint count = 0;

    if (ber_read(&encoded, BER_SEQUENCE, &list) && encoded.size == 0 &&
        read_clearances(list, FALSE, &count, clearances))
        return g_steal_pointer(&clearances);
    ess_fail(
        error, ESS_ERROR_MALFORMED,
        _("An authority's clearance constraints are not well formed, or name a policy twice."));
    return NULL;
}

void clearances_narrow(GPtrArray *clearances, const GPtrArray *permitted)
{
    for (guint left = clearances->len; left > 0; left--) {
        g_autoptr(EssClearance) asserted = g_ptr_array_steal_index(clearances, 0);
        EssClearance *common = NULL;

        for (guint i = 0; common == NULL && i < permitted->len; i++)
            common = ess_clearance_intersect(asserted, permitted->pdata[i]);
        if (common != NULL)
            g_ptr_array_add(clearances, common);
    }
}

/* The values of the extensions with this OID. There should be one at most. */
static GArray *list_extensions(EssCertificate *certificate, const char *oid)
{
    g_autoptr(GBytes) wanted = ber_oid_from_string(oid);
    GArray *values = g_array_new(FALSE, FALSE, sizeof(EssView));

    for (CERTCertExtension **at = certificate->extensions; at != NULL && *at != NULL; at++) {
        EssView value = ess_view_of_item(&(*at)->value);

        if (ess_view_equal(ess_view_of_item(&(*at)->id), ess_view_of(wanted)))
            g_array_append_val(values, value);
    }
    return values;
}

gboolean certificate_has_clearance_constraints(EssCertificate *certificate)
{
    g_autoptr(GArray) values = list_extensions(certificate, OID_CLEARANCE_CONSTRAINTS);

    return values->len > 0;
}

gboolean clearances_narrow_by_chain(GPtrArray *clearances, const GPtrArray *chain, guint first,
                                    GError **error)
{
    for (guint link = first; link < chain->len; link++) {
        g_autoptr(GArray) values = list_extensions(chain->pdata[link], OID_CLEARANCE_CONSTRAINTS);

        for (guint i = 0; i < values->len; i++) {
            g_autoptr(GPtrArray) permitted =
                clearances_from_constraints(g_array_index(values, EssView, i), error);

            if (permitted == NULL)
                return FALSE;
            clearances_narrow(clearances, permitted);
        }
    }
    return TRUE;
}

gboolean certificate_validate_holder(EssCertificate *certificate, GError **error)
{
    return ess_certificate_validate(certificate, ESS_USE_SIGN, NULL) ||
           ess_certificate_validate(certificate, ESS_USE_ENCRYPT, error);
}

GPtrArray *ess_certificate_dup_clearances(EssCertificate *certificate, GError **error)
{
    g_return_val_if_fail(certificate != NULL, NULL);

    g_autoptr(GArray) values = list_extensions(certificate, OID_SUBJECT_DIRECTORY_ATTRIBUTES);
    EssView attributes;

    if (values->len == 0)
        return clearances_new();
    if (values->len > 1 ||
        !ber_read(&g_array_index(values, EssView, 0), BER_SEQUENCE, &attributes)) {
        fail_malformed(error);
        return NULL;
    }

    g_autoptr(GPtrArray) clearances = clearances_from_attributes(attributes, error);
    if (clearances == NULL || clearances->len == 0)
        return g_steal_pointer(&clearances);

    g_autoptr(GPtrArray) chain = ess_certificate_dup_chain(certificate);
    if (!certificate_validate_holder(certificate, error) ||
        !clearances_narrow_by_chain(clearances, chain, 1, error))
        return NULL;
    return g_steal_pointer(&clearances);
}
