#include "nss-ess/cms/failure.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/cms/nss-types.h"

/* Algorithms that mail is seen with, and that some build of NSS has no name for. */
static const struct {
    const char *oid;
    const char *name;
} names[] = {
    {"2.16.840.1.101.3.4.1.7", "AES-128-CCM"},
    {"2.16.840.1.101.3.4.1.27", "AES-192-CCM"},
    {"2.16.840.1.101.3.4.1.47", "AES-256-CCM"},
    {"2.16.840.1.101.3.4.1.8", "AES-128 key wrap with padding"},
    {"2.16.840.1.101.3.4.1.28", "AES-192 key wrap with padding"},
    {"2.16.840.1.101.3.4.1.48", "AES-256 key wrap with padding"},
    {"2.16.840.1.101.3.4.2.8", "SHA3-256"},
    {"2.16.840.1.101.3.4.2.9", "SHA3-384"},
    {"2.16.840.1.101.3.4.2.10", "SHA3-512"},
    {"1.2.840.113549.1.9.16.3.10", "static-static Diffie-Hellman"},
    {"1.2.840.113549.1.9.16.3.14", "RSA-KEM"},
    {"1.2.840.113549.1.9.16.3.18", "ChaCha20-Poly1305"},
    {"1.3.133.16.840.63.0.16", "ECMQV"},
};

static const char *name_algorithm(const char *oid)
{
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        if (strcmp(names[i].oid, oid) == 0)
            return names[i].name;
    }

    g_autoptr(GBytes) octets = ber_oid_from_string(oid);
    if (octets == NULL)
        return NULL;

    SECItem item = ess_item_of(ess_view_of(octets));
    const SECOidData *known = SECOID_FindOID(&item);
    return known != NULL ? known->desc : NULL;
}

gboolean cms_fail_malformed(GError **error, const char *structure)
{
    return ess_fail(error, ESS_ERROR_MALFORMED,
                    _("The message's %s is damaged. Ask the sender to send it again."), structure);
}

gboolean cms_fail_algorithm(GError **error, const char *oid)
{
    const char *name = name_algorithm(oid);
    g_autofree char *both = name != NULL ? g_strdup_printf("%s (%s)", name, oid) : g_strdup(oid);

    return ess_fail(error, ESS_ERROR_UNSUPPORTED,
                    _("The algorithm %s is not supported here. Ask the sender to use another."),
                    both);
}

gboolean cms_fail_detached(GError **error)
{
    return ess_fail(error, ESS_ERROR_UNSUPPORTED,
                    _("Detached content is supported only for signatures. "
                      "Ask the sender to include the content."));
}

gboolean cms_fail_decryption(GError **error)
{
    return ess_fail(error, ESS_ERROR_CANNOT_DECRYPT,
                    _("The message cannot be decrypted: the key is wrong or the data is damaged. "
                      "Ask the sender to send it again."));
}

static gboolean fail_too_large(GError **error)
{
    return ess_fail(error, ESS_ERROR_LIMIT, _("The content is past the limit of %d MiB."),
                    (int)(ESS_MAX_MESSAGE_SIZE >> 20));
}

gboolean cms_check_content(GBytes *content, const char *content_type, GError **error)
{
    g_autoptr(GBytes) oid = ber_oid_from_string(content_type);

    if (oid == NULL)
        return ess_fail(error, ESS_ERROR_MALFORMED,
                        _("The content type is not an object identifier."));
    return g_bytes_get_size(content) <= ESS_MAX_MESSAGE_SIZE || fail_too_large(error);
}

GBytes *cms_finish(DerWriter *der, GError **error)
{
    GBytes *encoded = der_finish(der);

    if (encoded == NULL)
        fail_too_large(error);
    return encoded;
}
