/* Putting CMS into MIME (RFC 8551 section 3). */
#include "nss-ess/cms/signature.h"
#include "nss-ess/mime/encoding.h"
#include "nss-ess/mime/pages.h"

static void append_cms(GString *out, const char *type, const char *filename, GBytes *cms)
{
    g_string_append_printf(out,
                           "Content-Type: %s;\r\n name=\"%s\"\r\n"
                           "Content-Transfer-Encoding: base64\r\n"
                           "Content-Disposition: attachment; filename=\"%s\"\r\n\r\n",
                           type, filename, filename);
    mime_append_base64(out, ess_view_of(cms));
}

GBytes *ess_entity_wrap(GBytes *cms, const char *smime_type)
{
    g_return_val_if_fail(cms != NULL && smime_type != NULL, NULL);

    g_autofree char *type = g_strconcat("application/pkcs7-mime; smime-type=", smime_type, NULL);
    GString *out = mime_string_new(g_bytes_get_size(cms) / 57 * 78 + 1024);

    append_cms(out, type, "smime.p7m", cms);
    return g_string_free_to_bytes(out);
}

GBytes *ess_entity_sign(GBytes *entity, EssCertificate *signer, const EssAttributes *attributes,
                        EssSignFlags flags, GError **error)
{
    g_autoptr(GBytes) cms =
        ess_signed_data_new(entity, ESS_OID_DATA, signer, attributes, flags, error);

    if (cms == NULL)
        return NULL;
    if (!(flags & ESS_SIGN_DETACHED))
        return ess_entity_wrap(cms, "signed-data");

    /* The signature depends on the entity, so the entity cannot contain a digest of it. */
    g_autofree char *boundary = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, cms);
    EssView content = ess_view_of(entity);
    GString *out = mime_string_new(content.size + 2 * g_bytes_get_size(cms) + 1024);

    boundary[40] = '\0';
    g_string_append_printf(out,
                           "Content-Type: multipart/signed; "
                           "protocol=\"application/pkcs7-signature\";\r\n"
                           " micalg=%s; boundary=\"%s\"\r\n\r\n--%s\r\n",
                           cms_signature_choose_digest(signer)->name, boundary, boundary);
    g_string_append_len(out, (const char *)content.data, (gssize)content.size);
    g_string_append_printf(out, "\r\n--%s\r\n", boundary);
    append_cms(out, "application/pkcs7-signature", "smime.p7s", cms);
    g_string_append_printf(out, "\r\n--%s--\r\n", boundary);
    return g_string_free_to_bytes(out);
}
