/* The steps that protect an entity on its way out (RFC 2634 section 1.1.2). */
#include "nss-ess/ess.h"

GBytes *ess_entity_encrypt(GBytes *entity, const EssRecipients *recipients, GError **error)
{
    g_autoptr(GBytes) cms =
        ess_enveloped_data_new(entity, ESS_OID_DATA, recipients, ESS_CIPHER_AES_256_CBC, error);

    return cms != NULL ? ess_entity_wrap(cms, "enveloped-data") : NULL;
}

GBytes *ess_entity_triple_wrap(GBytes *signed_entity, const EssRecipients *recipients,
                               EssCertificate *signer, const EssAttributes *attributes,
                               EssSignFlags flags, GError **error)
{
    g_autoptr(GBytes) envelope = ess_entity_encrypt(signed_entity, recipients, error);

    if (envelope == NULL)
        return NULL;
    return ess_entity_sign(envelope, signer, attributes, flags | ESS_SIGN_DETACHED, error);
}
