/* Translating our own text, and taming other people's. */
#include "nss-ess/ess.h"

#include <libintl.h>

static _Thread_local EssTranslateFunc translator;
static _Thread_local gpointer translator_data;

void ess_set_translator(EssTranslateFunc func, gpointer data)
{
    translator = func;
    translator_data = data;
}

const char *ess_translate(const char *text)
{
    if (translator == NULL)
        return dgettext(GETTEXT_PACKAGE, text);

    const char *translated = translator(text, translator_data);
    return translated != NULL ? translated : text;
}

static gunichar clean_character(gunichar character)
{
    switch (g_unichar_type(character)) {
    case G_UNICODE_LINE_SEPARATOR:
    case G_UNICODE_PARAGRAPH_SEPARATOR:
        return ' ';
    case G_UNICODE_CONTROL:
        return g_unichar_isspace(character) ? ' ' : 0xFFFD;
    case G_UNICODE_FORMAT:
        return 0xFFFD;
    default:
        return character;
    }
}

char *ess_text_clean(const char *text)
{
    g_return_val_if_fail(text != NULL, NULL);

    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *clean = g_string_new(NULL);

    for (const char *at = valid; *at != '\0'; at = g_utf8_next_char(at))
        g_string_append_unichar(clean, clean_character(g_utf8_get_char(at)));
    return g_string_free(clean, FALSE);
}
