#include "ui-glue/profile/names.h"

#include <string.h>

/* A policy's file is named by its OID. */
#define MAX_OID_LENGTH 240
#define FINGERPRINT_DIGITS 64

gboolean glue_is_oid(const char *text)
{
    if (strlen(text) > MAX_OID_LENGTH || text[0] < '0' || text[0] > '2' || text[1] != '.')
        return FALSE;

    for (const char *at = text + 1; *at != '\0';) {
        gsize digits = strspn(at + 1, "0123456789");

        if (*at != '.' || digits == 0 || (digits > 1 && at[1] == '0'))
            return FALSE;
        at += 1 + digits;
    }
    return TRUE;
}

char *glue_address_normalize(const char *text)
{
    const char *sign = strrchr(text, '@');

    if (sign == NULL || sign == text || sign[1] == '\0' || strpbrk(text, "[]<>,;") != NULL ||
        !g_utf8_validate(text, -1, NULL))
        return NULL;
    for (const char *at = text; *at != '\0'; at = g_utf8_next_char(at)) {
        if (!g_unichar_isgraph(g_utf8_get_char(at)))
            return NULL;
    }
    return g_ascii_strdown(text, -1);
}

char *glue_fingerprint_normalize(const char *text)
{
    g_autoptr(GString) pairs = g_string_new(NULL);
    guint digits = 0;

    for (const char *at = text; *at != '\0'; at++) {
        if (*at == ':' || *at == ' ')
            continue;
        if (!g_ascii_isxdigit(*at))
            return NULL;
        if (digits > 0 && digits % 2 == 0)
            g_string_append_c(pairs, ':');
        g_string_append_c(pairs, g_ascii_toupper(*at));
        digits++;
    }
    return digits == FINGERPRINT_DIGITS ? g_strdup(pairs->str) : NULL;
}

gboolean glue_name_equal(const char *a, const char *b)
{
    g_autofree char *folded_a = g_utf8_casefold(a, -1);
    g_autofree char *folded_b = g_utf8_casefold(b, -1);

    return strcmp(folded_a, folded_b) == 0;
}
