/* The attributes that identify or describe content (RFC 2634 sections 2.7 and 2.9 to 2.11). */
#include "nss-ess/ess/attributes.h"

#include "nss-ess/cms/digest.h"
#include "nss-ess/error.h"

gpointer ess_octets_decode(GBytes *value, GError **error G_GNUC_UNUSED)
{
    EssView input = ess_view_of(value);

    return ber_read_octets(&input, BER_OCTET_STRING);
}

static void set_octets(EssAttributes *attributes, EssAttributeType type, GBytes *octets)
{
    g_auto(DerWriter) der = {0};

    der_put(&der, BER_OCTET_STRING, ess_view_of(octets));
    ess_attributes_set_written(attributes, type, &der);
}

void ess_attributes_set_msg_sig_digest(EssAttributes *attributes, GBytes *digest)
{
    set_octets(attributes, ESS_ATTRIBUTE_MSG_SIG_DIGEST, digest);
}

void ess_attributes_set_content_identifier(EssAttributes *attributes, GBytes *identifier)
{
    set_octets(attributes, ESS_ATTRIBUTE_CONTENT_IDENTIFIER, identifier);
}

GBytes *ess_content_identifier_new(EssCertificate *signer, GError **error)
{
    g_return_val_if_fail(signer != NULL, NULL);

    g_autoptr(GBytes) key = cms_digest_compute(cms_digest_find(CMS_OID_SHA256),
                                               ess_view_of_item(&signer->derPublicKey));
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *time = g_date_time_format(now, "%Y%m%d%H%M%SZ");
    g_auto(DerWriter) joined = {0};
    guint8 random[16];

    if (key == NULL || PK11_GenerateRandom(random, sizeof random) != SECSuccess) {
        ess_fail_nss(error, _("Cannot make a content identifier."));
        return NULL;
    }
    der_put_raw(&joined, ess_view_head(ess_view_of(key), 16));
    der_put_raw(&joined, ess_view_of_string(time));
    der_put_raw(&joined, (EssView){random, sizeof random});
    return der_finish(&joined);
}

void ess_content_hints_free(gpointer data)
{
    EssContentHints *hints = data;

    g_free(hints->description);
    g_free(hints->content_type);
    g_free(hints);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssContentHints, ess_content_hints_free)

gpointer ess_content_hints_decode(GBytes *value, GError **error G_GNUC_UNUSED)
{
    g_autoptr(EssContentHints) hints = g_new0(EssContentHints, 1);
    EssView input = ess_view_of(value);
    EssView fields;

    if (!ber_read(&input, BER_SEQUENCE, &fields))
        return NULL;
    hints->description = ber_read_text(&fields, BER_UTF8_STRING);
    hints->content_type = ber_read_oid(&fields, BER_OID);
    if (hints->content_type == NULL || fields.size > 0 || g_strcmp0(hints->description, "") == 0)
        return NULL;
    return g_steal_pointer(&hints);
}

void ess_attributes_set_content_hints(EssAttributes *attributes, const char *description,
                                      const char *content_type)
{
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE);
    if (description != NULL)
        der_put(&der, BER_UTF8_STRING, ess_view_of_string(description));
    der_put_oid(&der, BER_OID, content_type);
    der_close(&der);
    ess_attributes_set_written(attributes, ESS_ATTRIBUTE_CONTENT_HINTS, &der);
}

void ess_content_reference_free(gpointer data)
{
    EssContentReference *reference = data;

    g_free(reference->content_type);
    g_clear_pointer(&reference->signed_content_identifier, g_bytes_unref);
    g_clear_pointer(&reference->originator_signature_value, g_bytes_unref);
    g_free(reference);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssContentReference, ess_content_reference_free)

gpointer ess_content_reference_decode(GBytes *value, GError **error G_GNUC_UNUSED)
{
    g_autoptr(EssContentReference) reference = g_new0(EssContentReference, 1);
    EssView input = ess_view_of(value);
    EssView fields;

    if (!ber_read(&input, BER_SEQUENCE, &fields))
        return NULL;
    reference->content_type = ber_read_oid(&fields, BER_OID);
    reference->signed_content_identifier = ber_read_octets(&fields, BER_OCTET_STRING);
    reference->originator_signature_value = ber_read_octets(&fields, BER_OCTET_STRING);
    if (reference->content_type == NULL || reference->originator_signature_value == NULL ||
        fields.size > 0)
        return NULL;
    return g_steal_pointer(&reference);
}

void ess_attributes_set_content_reference(EssAttributes *attributes, const char *content_type,
                                          GBytes *identifier, GBytes *signature)
{
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE);
    der_put_oid(&der, BER_OID, content_type);
    der_put(&der, BER_OCTET_STRING, ess_view_of(identifier));
    der_put(&der, BER_OCTET_STRING, ess_view_of(signature));
    der_close(&der);
    ess_attributes_set_written(attributes, ESS_ATTRIBUTE_CONTENT_REFERENCE, &der);
}
