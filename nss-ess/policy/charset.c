#include "nss-ess/policy/charset.h"

#include "nss-ess/error.h"

#define MAX_DECLARATION 200

/* What Windows and most editors mean by Latin-1. */
#define DEFAULT_LEGACY_CHARSET "WINDOWS-1252"

/* Takes any byte-order mark off `file`. Without one, the zeros round the first character tell. */
static const char *take_unicode_charset(EssView *file)
{
    static const struct {
        const char *mark;
        gsize size;
        const char *charset;
    } marks[] = {
        {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"},
        {"\xFF\xFE", 2, "UTF-16LE"},     {"\xFE\xFF", 2, "UTF-16BE"},
        {"\xEF\xBB\xBF", 3, "UTF-8"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(marks); i++) {
        EssView mark = {(const guint8 *)marks[i].mark, marks[i].size};

        if (ess_view_equal(ess_view_head(*file, mark.size), mark)) {
            *file = ess_view_skip(*file, mark.size);
            return marks[i].charset;
        }
    }
    if (file->size >= 2 && (file->data[0] == 0) != (file->data[1] == 0))
        return file->data[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    return NULL;
}

/* The declared encoding, unless it is one that a file of single bytes that is not UTF-8 belies. */
static char *dup_legacy_charset(EssView file)
{
    g_autofree char *head =
        g_ascii_strup((const char *)file.data, (gssize)ess_view_head(file, MAX_DECLARATION).size);
    char name[41] = "";
    const char *end = strstr(head, "?>");
    const char *at = end != NULL ? g_strstr_len(head, end - head, "ENCODING") : NULL;

    if (at != NULL) {
        at += strlen("ENCODING");
        at += strspn(at, " \t\r\n=\"'");
        g_strlcpy(name, at, MIN(sizeof name, strcspn(at, "\"'/") + 1));
    }
    if (*name == '\0' || g_str_has_prefix(name, "UTF") || g_str_has_suffix(name, "ASCII") ||
        g_str_equal(name, "ISO-8859-1") || g_str_equal(name, "LATIN1"))
        return g_strdup(DEFAULT_LEGACY_CHARSET);
    return g_strdup(name);
}

static gboolean is_utf8_in_part(EssView file, const char *invalid)
{
    for (const char *at = (const char *)file.data; at < invalid; at++) {
        if (*at & 0x80)
            return TRUE;
    }
    return FALSE;
}

static char *fail_at(EssView before, const char *charset, EssError code, GError **error)
{
    g_autofree char *name = ess_text_clean(charset);
    int line = 1;

    for (gsize i = 0; i < before.size; i++)
        line += before.data[i] == '\n';
    ess_fail(error, code, _("Line %d: this is not text in %s. Save the file as UTF-8."), line,
             name);
    return NULL;
}

static char *convert(EssView file, const char *charset, EssError code, GError **error)
{
    gsize read = 0;
    gsize size = 0;
    g_autofree char *text =
        g_convert((const char *)file.data, (gssize)file.size, "UTF-8", charset, &read, &size, NULL);
    const char *invalid = NULL;

    if (text == NULL || read < file.size)
        return fail_at(ess_view_head(file, read), charset, code, error);
    if (!g_utf8_validate_len(text, size, &invalid))
        return fail_at((EssView){(guint8 *)text, (gsize)(invalid - text)}, charset, code, error);
    return g_steal_pointer(&text);
}

char *charset_decode_xml(EssView file, EssError code, GError **error)
{
    const char *unicode = take_unicode_charset(&file);
    const char *text = (const char *)file.data;
    const char *invalid = NULL;

    if (unicode != NULL && !g_str_equal(unicode, "UTF-8"))
        return convert(file, unicode, code, error);

    /* Editors change the encoding and leave the declaration. Other text is not UTF-8 by chance. */
    if (g_utf8_validate_len(text, file.size, &invalid))
        return g_strndup(text, file.size);
    if (unicode != NULL || *invalid == '\0' || is_utf8_in_part(file, invalid))
        return fail_at(ess_view_head(file, (gsize)(invalid - text)), "UTF-8", code, error);

    g_autofree char *legacy = dup_legacy_charset(file);
    return convert(file, legacy, code, error);
}
