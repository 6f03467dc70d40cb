#include "nss-ess/cms/auth-attributes.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/cms/attribute.h"
#include "nss-ess/ess.h"

GBytes *cms_auth_attributes_as_set(EssView attributes)
{
    g_auto(DerWriter) der = {0};

    der_put(&der, BER_SET, attributes);
    return der_finish(&der);
}

static void put_attribute(DerWriter *der, const char *type, guint8 tag, GBytes *value)
{
    cms_attribute_open(der, type);
    der_open(der, tag);
    der_put_encoded(der, value);
    der_close(der);
    cms_attribute_close(der);
}

GBytes *cms_auth_attributes_new(const char *content_type, GBytes *digest)
{
    g_autoptr(GBytes) oid = ber_oid_from_string(content_type);
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SET);
    put_attribute(&der, CMS_OID_CONTENT_TYPE, BER_OID, oid);
    if (digest != NULL)
        put_attribute(&der, CMS_OID_MESSAGE_DIGEST, BER_OCTET_STRING, digest);
    der_close_sorted(&der);
    return der_finish(&der);
}

void cms_auth_attributes_put(DerWriter *der, guint8 tag, GBytes *set)
{
    EssView whole = ess_view_of(set);
    EssView attributes = {0};

    ber_read(&whole, BER_SET, &attributes);
    der_put(der, tag, attributes);
}

/* Whether there is one attribute of `type`, with just this value; or none, if it is `optional`. */
static gboolean holds(EssView attributes, const char *type, guint8 tag, GBytes *expected,
                      gboolean optional)
{
    guint count = 0;
    EssView fields, values, value;

    while (ber_read(&attributes, BER_SEQUENCE, &fields)) {
        g_autofree char *oid = ber_read_oid(&fields, BER_OID);

        if (g_strcmp0(oid, type) != 0)
            continue;
        if (!ber_read(&fields, BER_SET, &values) || !ber_read(&values, tag, &value) ||
            values.size > 0 || !ess_view_equal(value, ess_view_of(expected)))
            return FALSE;
        count++;
    }
    return attributes.size == 0 && (count == 1 || (count == 0 && optional));
}

gboolean cms_auth_attributes_match(GBytes *attributes, const char *content_type, GBytes *digest)
{
    EssView view = attributes != NULL ? ess_view_of(attributes) : (EssView){0};
    g_autoptr(GBytes) oid = ber_oid_from_string(content_type);
    gboolean implied = digest == NULL && strcmp(content_type, ESS_OID_DATA) == 0;

    return oid != NULL && holds(view, CMS_OID_CONTENT_TYPE, BER_OID, oid, implied) &&
           (digest == NULL || holds(view, CMS_OID_MESSAGE_DIGEST, BER_OCTET_STRING, digest, FALSE));
}
