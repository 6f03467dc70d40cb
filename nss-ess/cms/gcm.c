#include "nss-ess/cms/gcm.h"

#include "nss-ess/asn1/reader.h"

#define NONCE_SIZE 12
#define MIN_TAG_SIZE 12
#define MAX_TAG_SIZE 16

static CK_GCM_PARAMS_V3 make_parameters(EssView nonce, GBytes *associated, gsize tag_size)
{
    EssView covered = associated != NULL ? ess_view_of(associated) : (EssView){0};

    return (CK_GCM_PARAMS_V3){
        .pIv = ess_item_of(nonce).data,
        .ulIvLen = nonce.size,
        .ulIvBits = nonce.size * 8,
        .pAAD = ess_item_of(covered).data,
        .ulAADLen = covered.size,
        .ulTagBits = tag_size * 8,
    };
}

gboolean cms_gcm_encrypt(CmsCiphertext *ciphertext, PK11SymKey *key, EssView content)
{
    guint8 random[NONCE_SIZE] = {0};
    EssView nonce = {random, sizeof random};
    CK_GCM_PARAMS_V3 parameters = make_parameters(nonce, ciphertext->associated, MAX_TAG_SIZE);
    SECItem item = {siBuffer, (guint8 *)&parameters, sizeof parameters};
    unsigned int room = (unsigned int)content.size + MAX_TAG_SIZE;
    unsigned int size = 0;
    g_autofree guint8 *buffer = g_try_malloc(room);

    if (buffer == NULL || PK11_GenerateRandom(random, sizeof random) != SECSuccess ||
        PK11_Encrypt(key, CKM_AES_GCM, &item, buffer, &size, room, content.data,
                     (unsigned int)content.size) != SECSuccess ||
        size != room)
        return FALSE;

    g_auto(DerWriter) der = {0};
    der_open(&der, BER_SEQUENCE);
    der_put_oid(&der, BER_OID, ciphertext->cipher->oid);
    der_open(&der, BER_SEQUENCE);
    der_put(&der, BER_OCTET_STRING, nonce);
    der_put_uint(&der, BER_INTEGER, MAX_TAG_SIZE);
    der_close(&der);
    der_close(&der);

    ciphertext->algorithm = der_finish(&der);
    ciphertext->storage = g_bytes_new_take(g_steal_pointer(&buffer), size);
    ciphertext->text = ess_view_head(ess_view_of(ciphertext->storage), content.size);
    ciphertext->tag = ess_view_dup(ess_view_skip(ess_view_of(ciphertext->storage), content.size));
    return TRUE;
}

static gboolean read_nonce(const CmsCiphertext *ciphertext, EssView *nonce)
{
    EssView algorithm = ess_view_of(ciphertext->algorithm);
    EssView parameters = {0};
    EssView fields;
    g_autofree char *oid = ber_read_algorithm(&algorithm, BER_SEQUENCE, &parameters);
    guint64 tag_size = MIN_TAG_SIZE;

    if (oid == NULL || !ber_read(&parameters, BER_SEQUENCE, &fields) ||
        !ber_read(&fields, BER_OCTET_STRING, nonce))
        return FALSE;
    ber_read_uint(&fields, BER_INTEGER, &tag_size);
    return fields.size == 0 && nonce->size > 0 && tag_size >= MIN_TAG_SIZE &&
           tag_size <= MAX_TAG_SIZE && tag_size == g_bytes_get_size(ciphertext->tag);
}

gboolean cms_gcm_is_well_formed(const CmsCiphertext *ciphertext)
{
    EssView nonce;

    return read_nonce(ciphertext, &nonce);
}

gboolean cms_gcm_decrypt(const CmsCiphertext *ciphertext, PK11SymKey *key, guint8 *out, gsize *size)
{
    EssView nonce;

    if (!read_nonce(ciphertext, &nonce))
        return FALSE;

    EssView tag = ess_view_of(ciphertext->tag);
    CK_GCM_PARAMS_V3 parameters = make_parameters(nonce, ciphertext->associated, tag.size);
    SECItem item = {siBuffer, (guint8 *)&parameters, sizeof parameters};
    unsigned int total = (unsigned int)(ciphertext->text.size + tag.size);
    unsigned int written = 0;

    /* PKCS #11 takes the tag straight after the ciphertext. */
    memmove(out, ciphertext->text.data, ciphertext->text.size);
    memcpy(out + ciphertext->text.size, tag.data, tag.size);
    if (PK11_Decrypt(key, CKM_AES_GCM, &item, out, &written, total, out, total) != SECSuccess)
        return FALSE;
    *size = written;
    return TRUE;
}
