#include "nss-ess/asn1/pem.h"

GBytes *pem_decode(EssView text, const char *label)
{
    /* Some Windows editors save text as UTF-16. */
    gsize size = 0;
    g_autofree char *narrow =
        ess_view_has_prefix(text, "\xFF\xFE") || ess_view_has_prefix(text, "\xFE\xFF")
            ? g_convert((const char *)text.data, (gssize)text.size, "UTF-8", "UTF-16", NULL, &size,
                        NULL)
            : NULL;
    if (narrow != NULL)
        text = (EssView){(const guint8 *)narrow, size};

    g_autofree char *begin = g_strdup_printf("-----BEGIN %s-----", label);
    EssView block = ess_view_find(text, begin);
    if (block.data == NULL)
        return NULL;
    block = ess_view_skip(block, strlen(begin));

    EssView end = ess_view_find(block, "-----END ");
    if (end.data == NULL)
        return NULL;
    block = ess_view_before(block, end);

    guint8 *octets = g_try_malloc(block.size / 4 * 3 + 3);
    int state = 0;
    guint save = 0;
    if (octets == NULL)
        return NULL;
    return g_bytes_new_take(
        octets, g_base64_decode_step((const char *)block.data, block.size, octets, &state, &save));
}
