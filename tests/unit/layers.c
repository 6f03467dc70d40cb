#include "tests/unit/layers.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/envelope.h"

#include <secmod.h>

#define MAX_WORDS 20

GBytes *layers_content(gsize size)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)size);
    guint8 *data = g_malloc(size + 1);

    for (gsize i = 0; i < size; i++)
        data[i] = (guint8)g_rand_int(random);
    return g_bytes_new_take(data, size);
}

GBytes *layers_hex(const char *digits)
{
    gsize size = strlen(digits) / 2;
    guint8 *data = g_malloc(size + 1);

    for (gsize i = 0; i < size; i++)
        data[i] = (guint8)(g_ascii_xdigit_value(digits[2 * i]) << 4 |
                           g_ascii_xdigit_value(digits[2 * i + 1]));
    return g_bytes_new_take(data, size);
}

GBytes *layers_flip(GBytes *bytes, gsize offset, guint8 mask)
{
    EssView view = ess_view_of(bytes);
    guint8 *copy = g_memdup2(view.data, view.size);

    g_assert_cmpuint(offset, <, view.size);
    copy[offset] ^= mask;
    return g_bytes_new_take(copy, view.size);
}

GBytes *layers_swap_oid(GBytes *bytes, const char *from, const char *to)
{
    g_autoptr(GBytes) old = ber_oid_from_string(from);
    g_autoptr(GBytes) new = ber_oid_from_string(to);
    gsize size = g_bytes_get_size(bytes);
    guint8 *copy = g_memdup2(ess_view_of(bytes).data, size);
    guint8 *found = memmem(copy, size, ess_view_of(old).data, g_bytes_get_size(old));

    g_assert_nonnull(found);
    g_assert_cmpuint(g_bytes_get_size(old), ==, g_bytes_get_size(new));
    memcpy(found, ess_view_of(new).data, g_bytes_get_size(new));
    return g_bytes_new_take(copy, size);
}

EssRecipients *layers_recipients(const char *names, EssRecipientFlags flags)
{
    EssRecipients *recipients = ess_recipients_new();
    g_auto(GStrv) list = g_strsplit(names, " ", 0);

    for (char **name = list; *name != NULL; name++) {
        g_autoptr(EssCertificate) certificate = fixture_certificate(*name);

        g_assert_true(ess_recipients_add_certificate(recipients, certificate, flags, NULL));
    }
    return recipients;
}

static EssLayerType read_layer(EssView cms, EssView *body, GError **error)
{
    g_autofree char *oid = cms_content_info_read(cms, body, error);
    EssLayerType type = ESS_LAYER_SIGNED;

    if (oid != NULL && (!cms_layer_type_from_oid(oid, &type) || type == ESS_LAYER_SIGNED))
        g_set_error_literal(error, ESS_ERROR, ESS_ERROR_UNSUPPORTED, oid);
    return type;
}

static CmsEnvelope read_envelope(GBytes *cms)
{
    EssView body;
    EssLayerType type = read_layer(ess_view_of(cms), &body, NULL);
    CmsEnvelope envelope;

    g_assert_true(cms_envelope_read(type, body, &envelope, NULL));
    return envelope;
}

GBytes *layers_get_recipient_infos(GBytes *cms)
{
    return ess_view_dup(read_envelope(cms).recipients);
}

GBytes *layers_with_recipient_infos(GBytes *cms, GBytes *first, GBytes *second)
{
    CmsEnvelope envelope = read_envelope(cms);
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SET);
    der_put_encoded(&der, first);
    if (second != NULL)
        der_put_encoded(&der, second);
    der_close(&der);

    g_autoptr(GBytes) set = der_finish(&der);
    return cms_envelope_readdress(&envelope, set, NULL);
}

GBytes *layers_openssl(GBytes *input, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_auto(GStrv) words = g_strsplit(line, " ", 0);
    const char *w[MAX_WORDS] = {0};
    g_assert_cmpuint(g_strv_length(words), <=, MAX_WORDS);
    for (gsize i = 0; words[i] != NULL; i++)
        w[i] = words[i][0] == '@' ? fixture_certificate_path(words[i] + 1) : words[i];
    return fixture_openssl(input, "cms", "-binary", "-inform", "DER", "-outform", "DER", w[0], w[1],
                           w[2], w[3], w[4], w[5], w[6], w[7], w[8], w[9], w[10], w[11], w[12],
                           w[13], w[14], w[15], w[16], w[17], w[18], w[19], NULL);
}

GBytes *layers_open(GBytes *cms, const CmsKeys *keys, CmsUnwrapped *result, GError **error)
{
    static const CmsKeys none = {0};
    g_auto(CmsUnwrapped) unwanted = {0};
    EssView found = {0};
    EssLayerType type = read_layer(ess_view_of(cms), &found, error);

    if (type == ESS_LAYER_SIGNED)
        return NULL;
    if (result == NULL)
        result = &unwanted;

    /* Of the exact size, so that the sanitizer sees any step outside it. */
    g_autofree guint8 *body = g_memdup2(found.data, found.size);
    if (!cms_unwrap(type, (EssView){body, found.size}, keys != NULL ? keys : &none, body, result,
                    error))
        return NULL;
    if (result->locked) {
        g_assert_cmpmem(body, found.size, found.data, found.size);
        return NULL;
    }
    return g_bytes_new(body, result->size);
}

GBytes *layers_open_with(GBytes *cms, const char *identifier, const char *key, GError **error)
{
    g_autoptr(GBytes) name = identifier != NULL ? layers_hex(identifier) : NULL;
    g_autoptr(GBytes) value = layers_hex(key);
    g_autoptr(GPtrArray) list = g_ptr_array_new();
    CmsSharedKey shared = {name, value};

    g_ptr_array_add(list, &shared);
    return layers_open(cms, &(CmsKeys){.shared_keys = list}, NULL, error);
}

PK11SlotInfo *layers_add_token(const char *identity, const char *password)
{
    g_autofree char *folder = fixture_make_folder();
    g_bytes_unref(fixture_python(
        "bytes(__import__('support.nss').nss.make_database('%s', [%s], certificates=[], "
        "trusted=[], password='%s'))",
        folder, identity, password));

    g_autofree char *name = g_path_get_basename(folder);
    g_autofree char *specification =
        g_strdup_printf("configdir='sql:%s' tokenDescription='%s'", folder, name);
    PK11SlotInfo *slot = SECMOD_OpenUserDB(specification);

    g_assert_nonnull(slot);
    return slot;
}

EssCertificate *layers_certificate(const char *identity)
{
    g_autoptr(GBytes) der = fixture_python("%s.der", identity);
    EssCertificate *certificate = ess_certificate_parse(der, NULL);

    g_assert_nonnull(certificate);
    return certificate;
}
