#include "nss-ess/ess/signing-certificate.h"

#include "nss-ess/cms/digest.h"
#include "nss-ess/ess/attributes.h"
#include "nss-ess/i18n.h"

#define DIRECTORY_NAME BER_CONTEXT(4)
#define OID_ANY_POLICY "2.5.29.32.0"

/* The ASN.1 module sets no bound, but each entry costs a digest for every certificate at hand. */
#define MAX_ENTRIES 64

static void cert_id_free(gpointer data)
{
    EssCertId *id = data;

    g_free(id->hash_algorithm);
    g_clear_pointer(&id->hash, g_bytes_unref);
    g_clear_pointer(&id->issuer, g_bytes_unref);
    g_clear_pointer(&id->serial, g_bytes_unref);
    g_free(id);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssCertId, cert_id_free)

void ess_signing_certificate_free(gpointer data)
{
    EssSigningCertificate *signing = data;

    g_ptr_array_unref(signing->certs);
    g_strfreev(signing->policies);
    g_free(signing);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssSigningCertificate, ess_signing_certificate_free)

static const char *default_hash(int version)
{
    return version == 1 ? CMS_OID_SHA1 : CMS_OID_SHA256;
}

static EssCertId *cert_id_read(EssView *input, int version)
{
    g_autoptr(EssCertId) id = g_new0(EssCertId, 1);
    EssView fields;
    EssView issuer_serial;
    EssView names;
    EssView name;
    EssView serial;

    if (!ber_read(input, BER_SEQUENCE, &fields))
        return NULL;
    if (version == 2)
        id->hash_algorithm = ber_read_algorithm(&fields, BER_SEQUENCE, NULL);
    if (id->hash_algorithm == NULL)
        id->hash_algorithm = g_strdup(default_hash(version));
    id->hash = ber_read_octets(&fields, BER_OCTET_STRING);
    if (ber_read(&fields, BER_SEQUENCE, &issuer_serial)) {
        if (!ber_read(&issuer_serial, BER_SEQUENCE, &names) ||
            !ber_read(&issuer_serial, BER_INTEGER, &serial))
            return NULL;
        if (ber_read(&names, DIRECTORY_NAME, &name)) {
            id->issuer = ess_view_dup(name);
            id->serial = ess_view_dup(serial);
        }
    }
    return id->hash != NULL && fields.size == 0 ? g_steal_pointer(&id) : NULL;
}

/* The identifiers in the content of a SEQUENCE OF PolicyInformation, or NULL. */
static GStrv policies_read(EssView list)
{
    g_autoptr(GStrvBuilder) policies = g_strv_builder_new();

    while (list.size > 0) {
        g_autofree char *oid = ber_read_algorithm(&list, BER_SEQUENCE, NULL);

        if (oid == NULL)
            return NULL;
        g_strv_builder_add(policies, oid);
    }
    return g_strv_builder_end(policies);
}

static EssSigningCertificate *decode(GBytes *value, int version)
{
    g_autoptr(EssSigningCertificate) signing = g_new0(EssSigningCertificate, 1);
    EssView input = ess_view_of(value);
    EssView fields;
    EssView certs;
    EssView policies = {0};

    signing->certs = g_ptr_array_new_with_free_func(cert_id_free);
    if (!ber_read(&input, BER_SEQUENCE, &fields) || !ber_read(&fields, BER_SEQUENCE, &certs))
        return NULL;
    do {
        EssCertId *id = signing->certs->len < MAX_ENTRIES ? cert_id_read(&certs, version) : NULL;

        if (id == NULL)
            return NULL;
        g_ptr_array_add(signing->certs, id);
    } while (certs.size > 0);
    ber_read(&fields, BER_SEQUENCE, &policies);
    if (ber_count(policies, MAX_ENTRIES + 1) <= MAX_ENTRIES)
        signing->policies = policies_read(policies);
    return signing->policies != NULL && fields.size == 0 ? g_steal_pointer(&signing) : NULL;
}

gpointer ess_signing_certificate_decode(GBytes *value, GError **error G_GNUC_UNUSED)
{
    return decode(value, 1);
}

gpointer ess_signing_certificate_v2_decode(GBytes *value, GError **error G_GNUC_UNUSED)
{
    return decode(value, 2);
}

static EssAttributeType type_of(int version)
{
    return version == 1 ? ESS_ATTRIBUTE_SIGNING_CERTIFICATE : ESS_ATTRIBUTE_SIGNING_CERTIFICATE_V2;
}

void ess_attributes_set_signing_certificate(EssAttributes *attributes, int version,
                                            EssCertificate *certificate)
{
    g_autoptr(GBytes) hash = cms_digest_compute(cms_digest_find(default_hash(version)),
                                                ess_view_of_item(&certificate->derCert));
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE); /* SigningCertificate */
    der_open(&der, BER_SEQUENCE); /* certs */
    der_open(&der, BER_SEQUENCE); /* ESSCertID */
    der_open(&der, BER_OCTET_STRING);
    der_put_encoded(&der, hash);
    der_close(&der);
    der_open(&der, BER_SEQUENCE); /* IssuerSerial */
    der_open(&der, BER_SEQUENCE); /* GeneralNames */
    der_put(&der, DIRECTORY_NAME, ess_view_of_item(&certificate->derIssuer));
    der_close(&der);
    der_put(&der, BER_INTEGER, ess_view_of_item(&certificate->serialNumber));
    while (der.depth > 0 && !der.failed)
        der_close(&der);
    ess_attributes_set_written(attributes, type_of(version), &der);
}

static gboolean hash_matches(const EssCertId *id, EssView der)
{
    const CmsDigest *digest = cms_digest_find(id->hash_algorithm);
    g_autoptr(GBytes) hash = digest != NULL ? cms_digest_compute(digest, der) : NULL;

    return hash != NULL && g_bytes_equal(hash, id->hash);
}

/* The hash covers the issuer's name, which senders may encode anew in issuerSerial. */
static gboolean names_certificate(const EssCertId *id, EssCertificate *certificate)
{
    return hash_matches(id, ess_view_of_item(&certificate->derCert)) &&
           (id->serial == NULL ||
            ess_view_equal(ess_view_of(id->serial), ess_view_of_item(&certificate->serialNumber)));
}

EssSignerStatus ess_signing_certificate_check(const EssAttributes *attributes,
                                              EssCertificate *certificate)
{
    for (int version = 1; version <= 2; version++) {
        const EssSigningCertificate *signing =
            ess_attributes_get_signing_certificate(attributes, version);
        const EssCertId *first = signing != NULL ? signing->certs->pdata[0] : NULL;

        if (ess_attributes_get_fault(attributes, type_of(version)) != NULL)
            return ESS_SIGNER_INVALID;
        if (first != NULL && cms_digest_find(first->hash_algorithm) == NULL)
            return ESS_SIGNER_UNSUPPORTED;
        if (first != NULL && !names_certificate(first, certificate))
            return ESS_SIGNER_INVALID;
    }
    return ESS_SIGNER_VALID;
}

static gboolean is_listed(const GPtrArray *certs, EssCertificate *certificate)
{
    for (guint i = 1; i < certs->len; i++) {
        if (names_certificate(certs->pdata[i], certificate))
            return TRUE;
    }
    return FALSE;
}

/* Attribute certificates limit authorisations. Any other entry limits the path (RFC 5035, 5.4). */
static gboolean limits_path(const GPtrArray *certs, const GPtrArray *attribute_certificates)
{
    for (guint i = 1; i < certs->len; i++) {
        gboolean found = FALSE;

        for (guint k = 0; k < attribute_certificates->len && !found; k++)
            found = hash_matches(certs->pdata[i], ess_view_of(attribute_certificates->pdata[k]));
        if (!found)
            return TRUE;
    }
    return FALSE;
}

/* Every authority must be listed. The root may be left out, unless it is the only one. */
static gboolean path_is_listed(const GPtrArray *certs, const GPtrArray *chain)
{
    for (guint i = 1; i < chain->len; i++) {
        if (!is_listed(certs, chain->pdata[i]) && (i == 1 || i + 1 < chain->len))
            return FALSE;
    }
    return TRUE;
}

static gboolean asserts_policy(EssCertificate *certificate, const char *policy)
{
    g_auto(SECItem) extension = {0};
    EssView list;

    if (CERT_FindCertExtension(certificate, SEC_OID_X509_CERTIFICATE_POLICIES, &extension) !=
        SECSuccess)
        return FALSE;

    EssView value = ess_view_of_item(&extension);
    g_auto(GStrv) policies = ber_read(&value, BER_SEQUENCE, &list) ? policies_read(list) : NULL;
    return policies != NULL && (g_strv_contains((const char *const *)policies, policy) ||
                                g_strv_contains((const char *const *)policies, OID_ANY_POLICY));
}

static gboolean maps_policies(EssCertificate *certificate)
{
    g_auto(SECItem) extension = {0};

    return CERT_FindCertExtension(certificate, SEC_OID_X509_POLICY_MAPPINGS, &extension) ==
           SECSuccess;
}

/* Up to the root, or to a cross-certificate, above which the policy has another name. */
static gboolean path_has_policy(const GPtrArray *chain, const char *policy)
{
    for (guint i = 0; i == 0 || (i + 1 < chain->len && !maps_policies(chain->pdata[i])); i++) {
        if (!asserts_policy(chain->pdata[i], policy))
            return FALSE;
    }
    return TRUE;
}

const char *ess_signing_certificate_check_path(const EssAttributes *attributes,
                                               const GPtrArray *chain,
                                               const GPtrArray *attribute_certificates)
{
    for (int version = 1; version <= 2; version++) {
        const EssSigningCertificate *signing =
            ess_attributes_get_signing_certificate(attributes, version);

        if (signing == NULL)
            continue;
        if (limits_path(signing->certs, attribute_certificates) &&
            !path_is_listed(signing->certs, chain))
            return _("The certificate's chain is not the one that the signer listed.");

        gboolean met = signing->policies[0] == NULL;
        for (gsize i = 0; signing->policies[i] != NULL && !met; i++)
            met = path_has_policy(chain, signing->policies[i]);
        if (!met)
            return _("The certificate was not issued under a policy that the signer listed.");
    }
    return NULL;
}
