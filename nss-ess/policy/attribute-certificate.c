#include "nss-ess/policy/attribute-certificate.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/error.h"

#define VERSION_2 1
#define DIRECTORY_NAME BER_CONTEXT(4)

/* The profile allows one directoryName in the GeneralNames that name an issuer (4.2.2, 4.2.3). */
static gboolean read_issuer_name(EssView *input, EssView *name)
{
    EssView names;
    EssView choice;

    return ber_read(input, BER_SEQUENCE, &names) && ber_read(&names, DIRECTORY_NAME, &choice) &&
           names.size == 0 && ber_read_whole(&choice, BER_SEQUENCE, name) && choice.size == 0;
}

static gboolean read_holder(EssView *input, AttributeCertificate *certificate)
{
    EssView holder;
    EssView base;

    if (!ber_read(input, BER_SEQUENCE, &holder))
        return FALSE;
    if (ber_read(&holder, BER_CONTEXT(0), &base) &&
        (!read_issuer_name(&base, &certificate->holder_issuer) ||
         !ber_read(&base, BER_INTEGER, &certificate->holder_serial)))
        return FALSE;
    ber_read(&holder, BER_CONTEXT(1), &certificate->holder_names);
    certificate->holder_digest = ber_read(&holder, BER_CONTEXT(2), NULL);
    return holder.size == 0;
}

static gboolean read_info(EssView info, AttributeCertificate *certificate)
{
    guint64 version = 0;
    EssView issuer;
    EssView algorithm;
    EssView validity;

    if (!ber_read_uint(&info, BER_INTEGER, &version) || version != VERSION_2 ||
        !read_holder(&info, certificate) || !ber_read(&info, BER_CONTEXT(0), &issuer) ||
        !read_issuer_name(&issuer, &certificate->issuer) ||
        !ber_read_whole(&info, BER_SEQUENCE, &algorithm) ||
        !ess_view_equal(algorithm, certificate->algorithm) ||
        !ber_read(&info, BER_INTEGER, &certificate->serial) ||
        !ber_read(&info, BER_SEQUENCE, &validity) ||
        !ber_read_time(&validity, &certificate->not_before) ||
        !ber_read_time(&validity, &certificate->not_after) ||
        !ber_read(&info, BER_SEQUENCE, &certificate->attributes))
        return FALSE;
    ber_read(&info, BER_BIT_STRING, NULL); /* issuerUniqueID */
    ber_read(&info, BER_SEQUENCE, &certificate->extensions);
    return info.size == 0;
}

gboolean attribute_certificate_decode(EssView der, AttributeCertificate *certificate,
                                      GError **error)
{
    EssView fields;
    BerElement info;
    gsize bits = 0;

    *certificate = (AttributeCertificate){0};
    if (!ber_read(&der, BER_SEQUENCE, &fields) || !ber_read_any(&fields, &info) ||
        info.tag != BER_SEQUENCE ||
        !ber_read_whole(&fields, BER_SEQUENCE, &certificate->algorithm) ||
        !ber_read_bits(&fields, BER_BIT_STRING, &certificate->signature, &bits) || bits % 8 != 0 ||
        fields.size > 0 || !read_info(info.content, certificate))
        return ess_fail(error, ESS_ERROR_MALFORMED,
                        _("The file is not an attribute certificate in the form of RFC 5755."));
    certificate->signed_part = info.whole;
    return TRUE;
}

gboolean attribute_certificate_check_extensions(const AttributeCertificate *certificate,
                                                GError **error)
{
    for (EssView rest = certificate->extensions; rest.size > 0;) {
        EssView fields;
        EssView critical;
        g_autofree char *oid =
            ber_read(&rest, BER_SEQUENCE, &fields) ? ber_read_oid(&fields, BER_OID) : NULL;

        if (oid == NULL)
            return ess_fail(error, ESS_ERROR_CERTIFICATE,
                            _("The attribute certificate has a damaged extension."));
        if (ber_read(&fields, BER_BOOLEAN, &critical) &&
            (critical.size != 1 || critical.data[0] != 0))
            return ess_fail(error, ESS_ERROR_CERTIFICATE,
                            _("The attribute certificate has the critical extension %s, which is "
                              "not supported. Ask its issuer for one without it."),
                            oid);
    }
    return TRUE;
}
