#include "nss-ess/cms/cbc.h"

#include "nss-ess/cms/content-info.h"

#include <cms.h>

/* NSS allocates for each feed. At this size that stays in the processor's cache. */
#define FEED_SIZE ((gsize)64 * 1024)
#define MAX_BLOCK_SIZE 16

G_DEFINE_AUTOPTR_CLEANUP_FUNC(NSSCMSMessage, NSS_CMSMessage_Destroy)

typedef struct {
    guint8 *data;
    gsize size;
    gsize room;
    gboolean overflowed;
} Sink;

static void sink_write(void *data, const char *bytes, unsigned long size)
{
    Sink *sink = data;

    if (size > sink->room - sink->size)
        sink->overflowed = TRUE;
    if (sink->overflowed || size == 0)
        return;
    memcpy(sink->data + sink->size, bytes, size);
    sink->size += size;
}

static PK11SymKey *supply_key(void *key, G_GNUC_UNUSED SECAlgorithmID *algorithm)
{
    return PK11_ReferenceSymKey(key);
}

static gboolean run_encoder(const CmsCipher *cipher, PK11SymKey *key, EssView content, Sink *sink)
{
    g_autoptr(NSSCMSMessage) message = NSS_CMSMessage_Create(NULL);
    NSSCMSEncryptedData *encrypted =
        message != NULL
            ? NSS_CMSEncryptedData_Create(message, cipher->tag, (int)cipher->key.size * 8)
            : NULL;

    if (encrypted == NULL ||
        NSS_CMSContentInfo_SetContent_EncryptedData(message, NSS_CMSMessage_GetContentInfo(message),
                                                    encrypted) != SECSuccess ||
        NSS_CMSContentInfo_SetContent_Data(message, NSS_CMSEncryptedData_GetContentInfo(encrypted),
                                           NULL, PR_FALSE) != SECSuccess)
        return FALSE;

    NSSCMSEncoderContext *encoder = NSS_CMSEncoder_Start(message, sink_write, sink, NULL, NULL,
                                                         NULL, NULL, supply_key, key, NULL, NULL);
    gboolean fed = encoder != NULL;

    for (; fed && content.size > 0; content = ess_view_skip(content, FEED_SIZE))
        fed = NSS_CMSEncoder_Update(encoder, (const char *)content.data,
                                    MIN(content.size, FEED_SIZE)) == SECSuccess;
    return encoder != NULL && NSS_CMSEncoder_Finish(encoder) == SECSuccess && fed &&
           !sink->overflowed;
}

static gboolean encrypt_directly(CmsCiphertext *ciphertext, PK11SymKey *key, EssView content)
{
    const CmsCipher *cipher = ciphertext->cipher;
    guint8 random[MAX_BLOCK_SIZE];
    SECItem iv = {siBuffer, random, cipher->block_size};
    unsigned int room = (unsigned int)content.size + cipher->block_size;
    unsigned int size = 0;
    g_autofree guint8 *buffer = g_try_malloc(room);

    if (buffer == NULL || PK11_GenerateRandom(random, sizeof random) != SECSuccess ||
        PK11_Encrypt(key, PK11_GetPadMechanism(cipher->key.mechanism), &iv, buffer, &size, room,
                     content.data, (unsigned int)content.size) != SECSuccess)
        return FALSE;

    g_auto(DerWriter) der = {0};
    der_open(&der, BER_SEQUENCE);
    der_put_oid(&der, BER_OID, cipher->oid);
    der_put(&der, BER_OCTET_STRING, ess_view_of_item(&iv));
    der_close(&der);

    ciphertext->algorithm = der_finish(&der);
    ciphertext->storage = g_bytes_new_take(g_steal_pointer(&buffer), size);
    ciphertext->text = ess_view_of(ciphertext->storage);
    return TRUE;
}

gboolean cms_cbc_encrypt(CmsCiphertext *ciphertext, PK11SymKey *key, EssView content)
{
    if (ciphertext->cipher->tag == SEC_OID_UNKNOWN)
        return encrypt_directly(ciphertext, key, content);

    /* Each feed comes back as a piece with a header of its own. */
    gsize room = content.size + content.size / 1024 + 1024;
    g_autofree guint8 *buffer = g_try_malloc(room);
    Sink sink = {.data = buffer, .room = room};

    if (buffer == NULL || !run_encoder(ciphertext->cipher, key, content, &sink))
        return FALSE;

    EssView body, fields, info, algorithm;
    BerElement string;
    gsize size = 0;
    g_autofree char *type = cms_content_info_read((EssView){buffer, sink.size}, &body, NULL);

    if (type == NULL || !ber_read(&body, BER_SEQUENCE, &fields) ||
        !ber_read(&fields, BER_INTEGER, NULL) || !ber_read(&fields, BER_SEQUENCE, &info) ||
        !ber_read(&info, BER_OID, NULL) || !ber_read_whole(&info, BER_SEQUENCE, &algorithm) ||
        !ber_read_string(&info, BER_CONTEXT_PRIMITIVE(0), &string))
        return FALSE;
    ciphertext->algorithm = ess_view_dup(algorithm);
    if (!ber_string_join(&string, buffer, &size))
        return FALSE;
    ciphertext->storage = g_bytes_new_take(g_steal_pointer(&buffer), size);
    ciphertext->text = ess_view_of(ciphertext->storage);
    return size > content.size;
}

/* The parameters as PKCS #11 takes them, or NULL. */
static SECItem *read_parameters(const CmsCiphertext *ciphertext)
{
    EssView algorithm = ess_view_of(ciphertext->algorithm);
    EssView fields, oid;

    if (!ber_read(&algorithm, BER_SEQUENCE, &fields) || !ber_read(&fields, BER_OID, &oid))
        return NULL;

    SECAlgorithmID identifier = {ess_item_of(oid), ess_item_of(fields)};
    return PK11_ParamFromAlgid(&identifier);
}

/* Where `parameters` keeps the IV, or NULL unless that is one block long. */
static guint8 *find_iv(const CmsCipher *cipher, SECItem *parameters)
{
    int size = 0;
    guint8 *iv =
        parameters != NULL ? PK11_IVFromParam(cipher->key.mechanism, parameters, &size) : NULL;

    return size == (int)cipher->block_size ? iv : NULL;
}

gboolean cms_cbc_is_well_formed(const CmsCiphertext *ciphertext)
{
    g_autoptr(SECItem) parameters = read_parameters(ciphertext);

    return find_iv(ciphertext->cipher, parameters) != NULL && ciphertext->text.size > 0 &&
           ciphertext->text.size % ciphertext->cipher->block_size == 0;
}

/* NSS CMS looks only at the last byte, which would let one wrong key in 16 through. */
gboolean cms_cbc_key_fits(const CmsCiphertext *ciphertext, PK11SymKey *key)
{
    guint block_size = ciphertext->cipher->block_size;
    g_autoptr(SECItem) parameters = read_parameters(ciphertext);
    guint8 *iv = find_iv(ciphertext->cipher, parameters);
    EssView text = ciphertext->text;
    guint8 block[MAX_BLOCK_SIZE];
    unsigned int size = 0;

    if (iv == NULL)
        return FALSE;
    if (text.size > block_size)
        memcpy(iv, ess_view_skip(text, text.size - (gsize)2 * block_size).data, block_size);
    if (PK11_Decrypt(key, ciphertext->cipher->key.mechanism, parameters, block, &size, sizeof block,
                     ess_view_skip(text, text.size - block_size).data, block_size) != SECSuccess)
        return FALSE;

    guint count = block[block_size - 1];
    guint wrong = (count == 0) | (count > block_size);
    for (guint i = 0; i < block_size; i++)
        wrong |= (i < count) & (block[block_size - 1 - i] != count);
    return wrong == 0;
}

/* An EncryptedData up to its ciphertext, which is to follow in pieces, with five elements open. */
static GBytes *frame_start(GBytes *algorithm)
{
    static const guint8 sequence[] = {BER_SEQUENCE, 0x80};
    static const guint8 zero[] = {BER_CONTEXT(0), 0x80};
    g_auto(DerWriter) der = {0};

    der_put_raw(&der, (EssView){sequence, sizeof sequence});
    der_put_oid(&der, BER_OID, cms_layer_type_get_oid(ESS_LAYER_ENCRYPTED));
    der_put_raw(&der, (EssView){zero, sizeof zero});
    der_put_raw(&der, (EssView){sequence, sizeof sequence});
    der_put_uint(&der, BER_INTEGER, 0);
    der_put_raw(&der, (EssView){sequence, sizeof sequence});
    der_put_oid(&der, BER_OID, ESS_OID_DATA);
    der_put_encoded(&der, algorithm);
    der_put_raw(&der, (EssView){zero, sizeof zero});
    return der_finish(&der);
}

static gboolean feed(NSSCMSDecoderContext *decoder, EssView bytes)
{
    return NSS_CMSDecoder_Update(decoder, (const char *)bytes.data, bytes.size) == SECSuccess;
}

static gboolean feed_piece(NSSCMSDecoderContext *decoder, EssView piece)
{
    const guint8 header[] = {BER_OCTET_STRING, 0x83, (guint8)(piece.size >> 16),
                             (guint8)(piece.size >> 8), (guint8)piece.size};

    return feed(decoder, (EssView){header, sizeof header}) && feed(decoder, piece);
}

static gboolean run_decoder(const CmsCiphertext *ciphertext, PK11SymKey *key, guint8 *out,
                            gsize *size)
{
    static const guint8 frame_end[5 * 2] = {0};
    g_autoptr(GBytes) start = frame_start(ciphertext->algorithm);
    Sink sink = {.data = out, .room = ciphertext->text.size};
    NSSCMSDecoderContext *decoder =
        start != NULL ? NSS_CMSDecoder_Start(NULL, sink_write, &sink, NULL, NULL, supply_key, key)
                      : NULL;

    if (decoder == NULL)
        return FALSE;

    gboolean fed = feed(decoder, ess_view_of(start));
    for (EssView rest = ciphertext->text; fed && rest.size > 0;
         rest = ess_view_skip(rest, FEED_SIZE))
        fed = feed_piece(decoder, ess_view_head(rest, FEED_SIZE));
    fed = fed && feed(decoder, (EssView){frame_end, sizeof frame_end});

    g_autoptr(NSSCMSMessage) message = NSS_CMSDecoder_Finish(decoder);
    *size = sink.size;
    return fed && message != NULL && !sink.overflowed &&
           sink.size + ciphertext->cipher->block_size >= ciphertext->text.size;
}

static gboolean decrypt_directly(const CmsCiphertext *ciphertext, PK11SymKey *key, guint8 *out,
                                 gsize *size)
{
    g_autoptr(SECItem) parameters = read_parameters(ciphertext);
    unsigned int total = (unsigned int)ciphertext->text.size;
    unsigned int written = 0;

    memmove(out, ciphertext->text.data, total);
    if (PK11_Decrypt(key, ciphertext->cipher->key.mechanism, parameters, out, &written, total, out,
                     total) != SECSuccess)
        return FALSE;
    *size = total - MIN(out[total - 1], total);
    return TRUE;
}

gboolean cms_cbc_decrypt(const CmsCiphertext *ciphertext, PK11SymKey *key, guint8 *out, gsize *size)
{
    /* A key that does not fit goes all the way too, so that the time taken tells nothing. */
    gboolean fits = cms_cbc_key_fits(ciphertext, key);
    gboolean decrypted = ciphertext->cipher->tag == SEC_OID_UNKNOWN
                             ? decrypt_directly(ciphertext, key, out, size)
                             : run_decoder(ciphertext, key, out, size);

    return fits && decrypted;
}
