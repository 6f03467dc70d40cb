#include "nss-ess/cms/identifier.h"

#include "nss-ess/asn1/reader.h"

gboolean cms_identifier_read(EssView *input, guint8 key_id_tag, CmsIdentifier *identifier)
{
    EssView fields;

    *identifier = (CmsIdentifier){0};
    if (ber_read(input, key_id_tag, &identifier->key_id))
        return TRUE;
    return ber_read(input, BER_SEQUENCE, &fields) &&
           ber_read_whole(&fields, BER_SEQUENCE, &identifier->issuer) &&
           ber_read(&fields, BER_INTEGER, &identifier->serial) && fields.size == 0;
}

gboolean cms_identifier_matches(const CmsIdentifier *identifier, EssCertificate *certificate)
{
    if (identifier->issuer.data == NULL)
        return identifier->key_id.size > 0 &&
               ess_view_equal(identifier->key_id, ess_view_of_item(&certificate->subjectKeyID));
    return ess_view_equal(identifier->serial, ess_view_of_item(&certificate->serialNumber)) &&
           ess_view_equal(identifier->issuer, ess_view_of_item(&certificate->derIssuer));
}

void cms_identifier_put_issuer_serial(DerWriter *der, guint8 tag, EssCertificate *certificate)
{
    der_open(der, tag);
    der_put_raw(der, ess_view_of_item(&certificate->derIssuer));
    der_put(der, BER_INTEGER, ess_view_of_item(&certificate->serialNumber));
    der_close(der);
}
