#include "nss-ess/asn1/pem.h"

GBytes *pem_decode(EssView text, const char *label)
{
    g_autoptr(GBytes) narrow = ess_view_narrow(text);

    if (narrow != NULL)
        text = ess_view_of(narrow);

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
