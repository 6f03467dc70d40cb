#include "ui-glue/list/roster.h"

#include "ui-glue/error.h"
#include "ui-glue/files.h"

#include <string.h>

#define MAX_FILE_SIZE ((gsize)16 * 1024 * 1024)
#define MAX_ADDRESS_LENGTH 254

static gboolean consists_of(const char *start, const char *end, const char *punctuation)
{
    for (const char *at = start; at < end; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);

        if (character < 0x80 ? !g_ascii_isalnum(*at) && strchr(punctuation, *at) == NULL
                             : !g_unichar_isalnum(character) && !g_unichar_ismark(character))
            return FALSE;
    }
    return start < end;
}

gboolean glue_roster_is_address(const char *text)
{
    const char *sign = strchr(text, '@');

    return sign != NULL && strlen(text) <= MAX_ADDRESS_LENGTH && strchr("-/", text[0]) == NULL &&
           g_utf8_validate(text, -1, NULL) && consists_of(text, sign, ".#$&'*+-/=?^_`{}~") &&
           consists_of(sign + 1, text + strlen(text), ".-_");
}

/* Removes "# ..." and "(...)", and a display name in quotes, any of which may hold "<" or "@". */
static char *dup_without_comments(const char *line)
{
    GString *kept = g_string_new(NULL);
    char closer = '\0';

    for (const char *at = line; *at != '\0'; at++) {
        if (closer != '\0' && *at == '\\' && at[1] != '\0')
            at++;
        else if (*at == closer)
            closer = '\0';
        else if (closer != '\0')
            continue;
        else if (*at == '"' || *at == '(')
            closer = *at == '"' ? '"' : ')';
        else if (*at == '#' && (at == line || g_ascii_isspace(at[-1])) && strchr(kept->str, '@'))
            break;
        else
            g_string_append_c(kept, *at);
    }
    return g_strstrip(g_string_free(kept, FALSE));
}

/* The line's one address, or NULL. */
static char *parse_line(const char *line)
{
    g_autofree char *text = dup_without_comments(line);
    char *address = text;
    char *bracket = strchr(text, '<');

    if (bracket != NULL && g_str_has_suffix(text, ">")) {
        text[strlen(text) - 1] = '\0';
        address = g_strstrip(bracket + 1);
    }
    /* Two addresses on one line: neither is to be dropped in silence. */
    if (bracket != NULL && memchr(text, '@', (gsize)(bracket - text)) != NULL) {
        *bracket = '\0';
        if (g_ascii_strcasecmp(g_strstrip(text), address) != 0)
            return NULL;
    }
    return glue_roster_is_address(address) ? g_strdup(address) : NULL;
}

GPtrArray *glue_roster_read(const char *path, GPtrArray *complaints, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autofree char *text = glue_file_read_text(path, MAX_FILE_SIZE, &cause);

    if (text == NULL) {
        glue_fail(error, GLUE_ERROR_PROFILE, "%s", cause->message);
        return NULL;
    }

    g_autofree char *name = g_filename_display_name(path);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) addresses = g_ptr_array_new_with_free_func(g_free);
    guint lines = 0;
    char *rest = text;

    for (guint number = 1; rest != NULL; number++) {
        char *line = strsep(&rest, "\n");

        g_strstrip(line);
        if (*line == '\0' || *line == '#')
            continue;

        g_autofree char *address = parse_line(line);
        if (address != NULL && !g_hash_table_add(seen, g_ascii_strdown(address, -1)))
            continue;
        if (++lines > ESS_MAX_RECIPIENTS) {
            glue_fail(error, GLUE_ERROR_PROFILE,
                      _("“%s” is past the limit of %d recipients. Split it into nested lists."),
                      name, ESS_MAX_RECIPIENTS);
            return NULL;
        }
        if (address != NULL)
            g_ptr_array_add(addresses, g_steal_pointer(&address));
        else
            g_ptr_array_add(
                complaints,
                g_strdup_printf(_("Line %u of “%s” is left out: it is not one address."), number,
                                name));
    }
    return g_steal_pointer(&addresses);
}
