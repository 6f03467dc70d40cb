#include "nss-ess/cms/content-info.h"

#include "nss-ess/error.h"

static const char *const layer_oids[] = {
    [ESS_LAYER_SIGNED] = "1.2.840.113549.1.7.2",
    [ESS_LAYER_ENVELOPED] = "1.2.840.113549.1.7.3",
    [ESS_LAYER_AUTH_ENVELOPED] = "1.2.840.113549.1.9.16.1.23",
    [ESS_LAYER_ENCRYPTED] = "1.2.840.113549.1.7.6",
    [ESS_LAYER_DIGESTED] = "1.2.840.113549.1.7.5",
    [ESS_LAYER_AUTHENTICATED] = "1.2.840.113549.1.9.16.1.2",
};

gboolean cms_layer_type_from_oid(const char *oid, EssLayerType *type)
{
    for (gsize i = 0; i < G_N_ELEMENTS(layer_oids); i++) {
        if (g_strcmp0(layer_oids[i], oid) == 0) {
            *type = (EssLayerType)i;
            return TRUE;
        }
    }
    return FALSE;
}

const char *cms_layer_type_get_oid(EssLayerType type)
{
    return layer_oids[type];
}

char *cms_content_info_read(EssView cms, EssView *body, GError **error)
{
    EssView fields = {0};

    if (!ber_check(cms, NULL, error))
        return NULL;

    g_autofree char *type =
        ber_read(&cms, BER_SEQUENCE, &fields) ? ber_read_oid(&fields, BER_OID) : NULL;
    if (type == NULL || !ber_read(&fields, BER_CONTEXT(0), body) || ber_count(*body, 2) != 1 ||
        fields.size > 0) {
        ess_fail(error, ESS_ERROR_MALFORMED, _("The data is not a CMS message."));
        return NULL;
    }
    return g_steal_pointer(&type);
}

void cms_content_info_open(DerWriter *der, EssLayerType type, gsize size)
{
    der_open_sized(der, BER_SEQUENCE, size);
    der_put_oid(der, BER_OID, layer_oids[type]);
    der_open_sized(der, BER_CONTEXT(0), size);
    der_open_sized(der, BER_SEQUENCE, size);
}

void cms_content_info_close(DerWriter *der)
{
    der_close(der);
    der_close(der);
    der_close(der);
}

char *cms_encapsulated_read(EssView *input, BerElement *content)
{
    EssView fields = {0};
    EssView wrapped;
    g_autofree char *type =
        ber_read(input, BER_SEQUENCE, &fields) ? ber_read_oid(&fields, BER_OID) : NULL;

    *content = (BerElement){0};
    if (type == NULL)
        return NULL;
    if (ber_read(&fields, BER_CONTEXT(0), &wrapped) &&
        (!ber_read_string(&wrapped, BER_OCTET_STRING, content) || wrapped.size > 0))
        return NULL;
    return fields.size == 0 ? g_steal_pointer(&type) : NULL;
}

void cms_encapsulated_put(DerWriter *der, const char *type, GBytes *content)
{
    gsize size = content != NULL ? g_bytes_get_size(content) : 0;

    der_open_sized(der, BER_SEQUENCE, size);
    der_put_oid(der, BER_OID, type);
    if (content != NULL) {
        der_open_sized(der, BER_CONTEXT(0), size);
        der_put(der, BER_OCTET_STRING, ess_view_of(content));
        der_close(der);
    }
    der_close(der);
}
