/* Reading a SignerInfo, and what the public header tells of it. */
#include "nss-ess/cms/signer.h"

#include "nss-ess/cms/attribute.h"
#include "nss-ess/cms/identifier.h"
#include "nss-ess/error.h"
#include "nss-ess/ess/attributes.h"

static void signer_free(gpointer data)
{
    EssSigner *signer = data;

    g_clear_pointer(&signer->identifier, g_bytes_unref);
    g_free(signer->digest_algorithm);
    g_clear_pointer(&signer->signed_attributes, g_bytes_unref);
    g_free(signer->signature_algorithm);
    g_clear_pointer(&signer->signature_parameters, g_bytes_unref);
    g_clear_pointer(&signer->signature, g_bytes_unref);
    ess_attributes_free(signer->attributes);
    g_free(signer->content_type);
    g_clear_pointer(&signer->message_digest, g_bytes_unref);
    g_ptr_array_unref(signer->countersigners);
    g_free(signer->problem);
    g_clear_pointer(&signer->certificate, ess_certificate_unref);
    g_clear_pointer(&signer->msg_sig_digest, g_bytes_unref);
    g_free(signer);
}

GPtrArray *cms_signer_array_new(void)
{
    return g_ptr_array_new_with_free_func(signer_free);
}

/* FALSE if the attribute is one of CMS's own, and is repeated, multi-valued or malformed. */
static gboolean read_cms_attribute(EssSigner *signer, const char *type, EssView values)
{
    if (strcmp(type, CMS_OID_CONTENT_TYPE) == 0) {
        if (signer->content_type != NULL)
            return FALSE;
        signer->content_type = ber_read_oid(&values, BER_OID);
        return signer->content_type != NULL && values.size == 0;
    }
    if (strcmp(type, CMS_OID_MESSAGE_DIGEST) == 0) {
        if (signer->message_digest != NULL)
            return FALSE;
        signer->message_digest = ber_read_octets(&values, BER_OCTET_STRING);
        return signer->message_digest != NULL && values.size == 0;
    }
    if (strcmp(type, CMS_OID_SIGNING_TIME) == 0)
        return signer->signing_time == 0 && ber_read_time(&values, &signer->signing_time) &&
               values.size == 0;
    return strcmp(type, CMS_OID_COUNTERSIGNATURE) != 0;
}

static gboolean read_signed_attributes(EssSigner *signer, const BerElement *set, GError **error)
{
    guint8 *retagged = g_memdup2(set->whole.data, set->whole.size);

    retagged[0] = BER_SET;
    signer->signed_attributes = g_bytes_new_take(retagged, set->whole.size);
    if (!ess_attributes_read(signer->attributes, set->content, ESS_PLACE_SIGNED, error))
        return FALSE;
    for (EssView rest = set->content; rest.size > 0;) {
        EssView values = {0};
        g_autofree char *type = cms_attribute_read(&rest, &values);

        if (type == NULL || !read_cms_attribute(signer, type, values)) {
            signer->breaks_rules = TRUE;
            break;
        }
    }
    return TRUE;
}

static gboolean read_unsigned_attributes(EssSigner *signer, EssView set, guint *count,
                                         GError **error)
{
    if (!ess_attributes_read(signer->attributes, set, ESS_PLACE_UNPROTECTED, error))
        return FALSE;
    while (set.size > 0) {
        EssView values = {0};
        g_autofree char *type = cms_attribute_read(&set, &values);

        if (g_strcmp0(type, CMS_OID_COUNTERSIGNATURE) == 0 &&
            !cms_signers_read(values, signer->countersigners, count, error))
            return FALSE;
    }

    /* A countersignature may carry no label (RFC 2634 section 1.3.4), and must not hide one. */
    for (guint i = 0; i < signer->countersigners->len; i++) {
        const EssSigner *countersigner = signer->countersigners->pdata[i];

        if (ess_attributes_has(countersigner->attributes, ESS_ATTRIBUTE_SECURITY_LABEL))
            ess_attributes_mark_misplaced(signer->attributes, ESS_ATTRIBUTE_SECURITY_LABEL);
    }
    return TRUE;
}

static gboolean fail_malformed(GError **error)
{
    return ess_fail(error, ESS_ERROR_MALFORMED, _("A signature in the message is malformed."));
}

static gboolean signer_read(EssSigner *signer, EssView fields, guint *count, GError **error)
{
    CmsIdentifier identifier;
    BerElement signed_attributes = {0};
    EssView parameters = {0};
    EssView unsigned_attributes = {0};

    if (!ber_read(&fields, BER_INTEGER, NULL))
        return fail_malformed(error);

    EssView start = fields;
    if (!cms_identifier_read(&fields, BER_CONTEXT_PRIMITIVE(0), &identifier))
        return fail_malformed(error);
    signer->identifier = ess_view_dup(ess_view_before(start, fields));
    signer->digest_algorithm = ber_read_algorithm(&fields, BER_SEQUENCE, NULL);
    if (ber_peek(fields) == BER_CONTEXT(0))
        ber_read_any(&fields, &signed_attributes);
    signer->signature_algorithm = ber_read_algorithm(&fields, BER_SEQUENCE, &parameters);
    signer->signature_parameters = ess_view_dup(parameters);
    signer->signature = ber_read_octets(&fields, BER_OCTET_STRING);
    ber_read(&fields, BER_CONTEXT(1), &unsigned_attributes);
    if (signer->digest_algorithm == NULL || signer->signature_algorithm == NULL ||
        signer->signature == NULL || fields.size > 0)
        return fail_malformed(error);

    if (signed_attributes.tag != 0 && !read_signed_attributes(signer, &signed_attributes, error))
        return FALSE;
    return read_unsigned_attributes(signer, unsigned_attributes, count, error);
}

gboolean cms_signers_read(EssView set, GPtrArray *signers, guint *count, GError **error)
{
    *count += (guint)ber_count(set, ESS_MAX_SIGNERS + 1);
    if (*count > ESS_MAX_SIGNERS)
        return ess_fail(error, ESS_ERROR_LIMIT,
                        _("The message is past the limit of %d signers in a layer."),
                        ESS_MAX_SIGNERS);

    while (set.size > 0) {
        EssView fields;

        if (!ber_read(&set, BER_SEQUENCE, &fields))
            return fail_malformed(error);

        EssSigner *signer = g_new0(EssSigner, 1);
        signer->status = ESS_SIGNER_INVALID;
        signer->attributes = ess_attributes_new();
        signer->countersigners = cms_signer_array_new();
        g_ptr_array_add(signers, signer);
        if (!signer_read(signer, fields, count, error))
            return FALSE;
    }
    return TRUE;
}

EssSignerStatus ess_signer_get_status(const EssSigner *signer)
{
    return signer->status;
}

const char *ess_signer_get_problem(const EssSigner *signer)
{
    return signer->problem;
}

gboolean ess_signer_is_verified(const EssSigner *signer, gboolean accept_weak)
{
    return signer->status == ESS_SIGNER_VALID || signer->status == ESS_SIGNER_EXPIRED ||
           (signer->status == ESS_SIGNER_WEAK && accept_weak);
}

EssCertificate *ess_signer_get_certificate(const EssSigner *signer)
{
    return signer->certificate;
}

gint64 ess_signer_get_signing_time(const EssSigner *signer)
{
    return signer->signing_time;
}

const EssAttributes *ess_signer_get_attributes(const EssSigner *signer)
{
    return signer->attributes;
}

GBytes *ess_signer_get_signature(const EssSigner *signer)
{
    return signer->signature;
}

GBytes *ess_signer_get_msg_sig_digest(const EssSigner *signer)
{
    return signer->msg_sig_digest;
}

const GPtrArray *ess_signer_get_countersigners(const EssSigner *signer)
{
    return signer->countersigners;
}
