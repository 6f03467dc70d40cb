/* A label in words: the policy, the class, then each tag's values, in the policy's order. */
#include "nss-ess/i18n.h"
#include "nss-ess/policy/color.h"
#include "nss-ess/policy/selection.h"

#define MAX_SHOWN_MARK 128
#define MAX_COMBINING_RUN 4

static WordingFlags get_flags(const GPtrArray *wordings, const char *language)
{
    const Wording *phrase = wording_find(wordings, WORDING_PHRASE, language);
    const Wording *policy_name = wording_find(wordings, WORDING_POLICY_NAME, language);

    if (phrase != NULL)
        return phrase->flags;
    return policy_name != NULL ? policy_name->flags : 0;
}

/* Takes `text` and returns it between its prefix and suffix, unless it is empty. */
static char *qualify(char *text, const GPtrArray *wordings, const char *language)
{
    g_autofree char *bare = text;

    if (*bare == '\0')
        return g_steal_pointer(&bare);
    return g_strconcat(wording_get(wordings, WORDING_PREFIX, language, ""), bare,
                       wording_get(wordings, WORDING_SUFFIX, language, ""), NULL);
}

/* What stands for a class, value or privacy mark. It may be empty. */
static char *dup_words(const char *name, const GPtrArray *wordings, const char *language)
{
    WordingFlags flags = get_flags(wordings, language);
    const char *words =
        wording_get(wordings, WORDING_PHRASE, language, flags & WORDING_NO_NAME ? "" : name);

    return qualify(g_strdup(flags & WORDING_NO_MARKING ? "" : words), wordings, language);
}

/* Takes `part` into the list, unless it is empty. */
static void add_part(GPtrArray *parts, char *part)
{
    if (*part != '\0')
        g_ptr_array_add(parts, part);
    else
        g_free(part);
}

static char *join_parts(const GPtrArray *parts, const GPtrArray *wordings, const char *language,
                        const char *default_separator)
{
    const char *separator = wording_get(wordings, WORDING_SEPARATOR, language, default_separator);
    const char *last = wording_get(wordings, WORDING_FINAL_SEPARATOR, language, separator);
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < parts->len; i++) {
        if (i > 0)
            g_string_append(text, i + 1 == parts->len ? last : separator);
        g_string_append(text, parts->pdata[i]);
    }
    return qualify(g_string_free(text, FALSE), wordings, language);
}

/* The class has the first say, so that COSMIC TOP SECRET stays so in any context. */
static const char *get_policy_words(const EssPolicy *policy, const Selection *selection,
                                    const char *language)
{
    const char *words = NULL;

    if (selection->class != NULL)
        words = wording_get(selection->class->wordings, WORDING_POLICY_NAME, language, NULL);
    for (guint i = 0; words == NULL && i < selection->values->len; i++) {
        const Value *value = selection->values->pdata[i];

        words = wording_get(value->wordings, WORDING_POLICY_NAME, language, NULL);
    }
    if (words == NULL)
        words = wording_get(policy->class_wordings, WORDING_POLICY_NAME, language, NULL);
    if (words == NULL)
        words = wording_get(policy->wordings, WORDING_POLICY_NAME, language, NULL);
    if (words != NULL)
        return words;

    WordingFlags flags = get_flags(policy->wordings, language);
    if (flags & WORDING_NO_MARKING)
        return "";
    return wording_get(policy->wordings, WORDING_PHRASE, language,
                       flags & WORDING_NO_NAME ? "" : policy->name);
}

static char *dup_undefined_class(const EssLabel *label)
{
    int number = ess_label_get_classification(label);

    return number == ESS_NO_CLASSIFICATION ? g_strdup(_("(no class)"))
                                           : g_strdup_printf(_("(class %d)"), number);
}

static char *dup_class_words(const EssPolicy *policy, const Selection *selection,
                             const char *language)
{
    const Class *class = selection->class;
    WordingFlags flags = get_flags(class->wordings, language);

    /* On the class itself, the code leaves its phrase standing. */
    if (flags & WORDING_NO_CLASS &&
        wording_get(class->wordings, WORDING_PHRASE, language, NULL) == NULL)
        return g_strdup("");
    for (guint i = 0; i < selection->values->len; i++) {
        const Value *value = selection->values->pdata[i];

        if (get_flags(value->wordings, language) & WORDING_NO_CLASS)
            return g_strdup("");
    }
    return qualify(dup_words(class->base.name, class->wordings, language), policy->class_wordings,
                   language);
}

/* Sorted by the policy's order, the values of one tag lie together. */
static void add_tags(GPtrArray *parts, const GPtrArray *values, const char *language)
{
    g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < values->len; i++) {
        const Value *value = values->pdata[i];
        const Tag *tag = value_get_tag(value);

        add_part(words, dup_words(value->base.name, value->wordings, language));
        if (i + 1 == values->len || value_get_tag(values->pdata[i + 1]) != tag) {
            add_part(parts, join_parts(words, tag->wordings, language, "/"));
            g_ptr_array_set_size(words, 0);
        }
    }
}

static char *dup_text(const EssPolicy *policy, const EssLabel *label, const char *language)
{
    g_autoptr(Selection) selection = selection_new(policy, label);
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);

    add_part(parts, g_strdup(get_policy_words(policy, selection, language)));
    add_part(parts, selection->class != NULL ? dup_class_words(policy, selection, language)
                                             : dup_undefined_class(label));
    add_tags(parts, selection->values, language);
    if (parts->len == 0 && selection->class != NULL)
        add_part(parts, g_strdup(selection->class->base.name));
    if (selection->has_undefined_category)
        add_part(parts, g_strdup(_("(undefined categories)")));
    return join_parts(parts, policy->wordings, language, " ");
}

/* Runs of space could push words out of sight, and stacked accents could paint over the marking. */
static char *tame_privacy_mark(const char *text)
{
    g_autofree char *head = g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), MAX_SHOWN_MARK));
    g_autofree char *clean = ess_text_clean(head);
    GString *tamed = g_string_new(NULL);
    gboolean after_space = TRUE;
    guint combining = 0;

    for (const char *at = clean; *at != '\0'; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        gboolean space = g_unichar_isspace(character);

        combining = g_unichar_ismark(character) ? combining + 1 : 0;
        if (!(space && after_space) && combining <= MAX_COMBINING_RUN)
            g_string_append_unichar(tamed, space ? ' ' : character);
        after_space = space;
    }
    if (strlen(head) < strlen(text))
        g_string_append(tamed, "…");
    return g_strchomp(g_string_free(tamed, FALSE));
}

static char *dup_privacy_mark(const EssPolicy *policy, const char *text, const char *language)
{
    if (text == NULL)
        return NULL;

    const PrivacyMark *listed = policy != NULL ? policy_find_privacy_mark(policy, text) : NULL;
    g_autofree char *shown = listed != NULL
                                 ? qualify(dup_words(listed->name, listed->wordings, language),
                                           policy->mark_wordings, language)
                                 : tame_privacy_mark(text);
    return *shown != '\0' ? g_steal_pointer(&shown) : NULL;
}

EssMarking *ess_marking_new(const EssPolicy *policy, const EssLabel *label, const char *language)
{
    g_return_val_if_fail(label != NULL, NULL);

    if (policy != NULL && !g_str_equal(policy->oid, ess_label_get_policy(label)))
        policy = NULL;

    const EssClass *class = policy != NULL ? ess_policy_get_label_class(policy, label) : NULL;
    EssMarking *marking = g_new0(EssMarking, 1);
    if (policy != NULL) {
        marking->text = dup_text(policy, label, language);
    } else {
        g_autofree char *number = dup_undefined_class(label);
        marking->text = g_strdup_printf(_("Policy %s %s"), ess_label_get_policy(label), number);
    }
    marking->color = g_strdup(class != NULL ? class->color : COLOR_NEUTRAL);
    marking->text_color = g_strdup(color_get_readable_text(marking->color));
    marking->privacy_mark = dup_privacy_mark(policy, ess_label_get_privacy_mark(label), language);
    return marking;
}

void ess_marking_free(EssMarking *marking)
{
    if (marking == NULL)
        return;
    g_free(marking->text);
    g_free(marking->color);
    g_free(marking->text_color);
    g_free(marking->privacy_mark);
    g_free(marking);
}
