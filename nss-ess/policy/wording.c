#include "nss-ess/policy/wording.h"

#include <string.h>

typedef enum {
    FIT_NONE,
    FIT_UNTAGGED,
    FIT_OTHER_REGION,
    FIT_LANGUAGE,
    FIT_EXACT,
} LanguageFit;

/* `tag` is an xml:lang. `wanted` may also be a locale, as in "fr_CA.UTF-8". */
static LanguageFit fit_language(const char *tag, const char *wanted)
{
    if (tag == NULL)
        return FIT_UNTAGGED;

    gsize base = strcspn(tag, "-_");
    if (base != strcspn(wanted, "-_.@") || g_ascii_strncasecmp(tag, wanted, base) != 0)
        return FIT_NONE;
    if (tag[base] == '\0')
        return FIT_LANGUAGE;

    gsize length = strlen(tag);
    return length == strcspn(wanted, ".@") &&
                   g_ascii_strncasecmp(&tag[base + 1], &wanted[base + 1], length - base - 1) == 0
               ? FIT_EXACT
               : FIT_OTHER_REGION;
}

static const Wording *find_in_language(const GPtrArray *wordings, WordingRole role,
                                       const char *language)
{
    const Wording *best = NULL;
    LanguageFit best_fit = FIT_NONE;

    for (guint i = 0; i < wordings->len; i++) {
        const Wording *wording = wordings->pdata[i];
        LanguageFit fit = fit_language(wording->language, language);

        if (wording->role != role || wording->place == PLACE_ELSEWHERE || fit == FIT_NONE)
            continue;
        if (best == NULL || fit > best_fit || (fit == best_fit && wording->place > best->place)) {
            best = wording;
            best_fit = fit;
        }
    }
    return best;
}

const Wording *wording_find(const GPtrArray *wordings, WordingRole role, const char *language)
{
    const Wording *found = language != NULL ? find_in_language(wordings, role, language) : NULL;

    /* A policy that tags even its English must not lose its caveats in a third language. */
    return found != NULL ? found : find_in_language(wordings, role, "en");
}

const char *wording_get(const GPtrArray *wordings, WordingRole role, const char *language,
                        const char *fallback)
{
    const Wording *wording = wording_find(wordings, role, language);

    return wording != NULL && wording->text != NULL ? wording->text : fallback;
}
