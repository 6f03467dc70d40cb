/* SPIF's markingData and markingQualifier. */
#include "nss-ess/i18n.h"
#include "nss-ess/policy/spif.h"

#define NO_PLACE (-1)

static const struct {
    const char *name;
    int place;
    WordingFlags flags;
} codes[] = {
    {"pageTop", PLACE_TOP, 0},
    {"pageTopBottom", PLACE_TOP, 0},
    {"pageBottom", PLACE_NEAR, 0},
    {"documentStart", PLACE_NEAR, 0},
    {"firstLineOfText", PLACE_NEAR, 0},
    {"documentEnd", PLACE_ELSEWHERE, 0},
    {"lastLineOfText", PLACE_ELSEWHERE, 0},
    {"subject", PLACE_ELSEWHERE, 0},
    {"xHeader", PLACE_ELSEWHERE, 0},
    {"portionMarking", PLACE_ELSEWHERE, 0},
    {"inputTitle", PLACE_ELSEWHERE, 0},
    {"waterMark", PLACE_ELSEWHERE, 0},
    {"noNameDisplay", NO_PLACE, WORDING_NO_NAME},
    {"noMarkingDisplay", NO_PLACE, WORDING_NO_MARKING},
    {"suppressClassName", NO_PLACE, WORDING_NO_CLASS},
    {"supressClassName", NO_PLACE, WORDING_NO_CLASS}, /* As NATO's guidance spells it. */
};

/* `place` keeps the best of the places named so far. */
static gboolean apply_code(const XmlElement *element, const char *code, Wording *wording,
                           int *place, GError **error)
{
    if (g_ascii_strcasecmp(code, "replacePolicy") == 0) {
        wording->role = WORDING_POLICY_NAME;
        return TRUE;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(codes); i++) {
        if (g_ascii_strcasecmp(code, codes[i].name) == 0) {
            *place = MAX(*place, codes[i].place);
            wording->flags |= codes[i].flags;
            return TRUE;
        }
    }
    return xml_fail(element, error, _("“%s” is not a marking code of Open XML SPIF."), code);
}

/* A qualifier may take its xml:lang from its list. */
static const char *get_language(const XmlElement *element)
{
    const char *language = xml_get(element, "lang");

    if (language == NULL && g_str_equal(element->name, "qualifier"))
        language = xml_get(element->parent, "lang");
    return language != NULL && *language != '\0' ? language : NULL;
}

static gboolean read_marking_data(EssPolicy *policy, const XmlElement *data, GPtrArray *wordings,
                                  GError **error)
{
    Wording wording = {WORDING_PHRASE, get_language(data), .text = xml_get(data, "phrase")};
    int place = NO_PLACE;

    XML_FOREACH (element, data, "code") {
        g_autofree char *code = xml_dup_text(element);

        if (!apply_code(element, code, &wording, &place, error))
            return FALSE;
    }
    wording.place = place == NO_PLACE ? PLACE_ANY : (Place)place;
    policy_add_wording(policy, wordings, wording);
    return TRUE;
}

static gboolean read_qualifier_role(const XmlElement *qualifier, WordingRole *role, GError **error)
{
    static const char *const names[] = {[WORDING_PREFIX] = "prefix",
                                        [WORDING_SUFFIX] = "suffix",
                                        [WORDING_SEPARATOR] = "separator",
                                        [WORDING_FINAL_SEPARATOR] = "finalSeparator"};

    for (*role = WORDING_PREFIX; *role < G_N_ELEMENTS(names); (*role)++) {
        if (xml_is(qualifier, "qualifierCode", names[*role]))
            return TRUE;
    }
    return xml_fail_attribute(qualifier, "qualifierCode", "prefix | suffix | separator", error);
}

static gboolean read_qualifiers(EssPolicy *policy, const XmlElement *list, GPtrArray *wordings,
                                GError **error)
{
    g_autofree char *code = xml_read_name(list, "markingCode", NULL);
    Wording wording = {0};
    int place = NO_PLACE;

    if (code != NULL && !apply_code(list, code, &wording, &place, error))
        return FALSE;
    XML_FOREACH (qualifier, list, "qualifier") {
        wording = (Wording){.language = get_language(qualifier),
                            .place = place == NO_PLACE ? PLACE_ANY : (Place)place,
                            .text = xml_get(qualifier, "markingQualifier")};
        if (wording.text == NULL)
            return xml_fail_attribute(qualifier, "markingQualifier", _("the text to show"), error);
        if (!read_qualifier_role(qualifier, &wording.role, error))
            return FALSE;
        policy_add_wording(policy, wordings, wording);
    }
    return TRUE;
}

gboolean spif_read_wordings(EssPolicy *policy, const XmlElement *parent, GPtrArray *wordings,
                            GError **error)
{
    XML_FOREACH (data, parent, "markingData") {
        if (!read_marking_data(policy, data, wordings, error))
            return FALSE;
    }
    XML_FOREACH (list, parent, "markingQualifier") {
        if (!read_qualifiers(policy, list, wordings, error))
            return FALSE;
    }
    return TRUE;
}
