#include "nss-ess/policy/policy.h"

#include "nss-ess/policy/color.h"
#include "nss-ess/policy/names.h"

gpointer policy_keep(EssPolicy *policy, gpointer block)
{
    g_ptr_array_add(policy->owned_blocks, block);
    return block;
}

static char *keep_copy(EssPolicy *policy, const char *text)
{
    return policy_keep(policy, g_strdup(text));
}

GPtrArray *policy_new_list(EssPolicy *policy)
{
    GPtrArray *list = g_ptr_array_new();

    g_ptr_array_add(policy->owned_lists, list);
    return list;
}

EssPolicy *policy_new(const char *oid, const char *name)
{
    EssPolicy *policy = g_atomic_rc_box_new0(EssPolicy);
    GPtrArray **lists[] = {&policy->wordings,      &policy->class_wordings, &policy->classes,
                           &policy->tags,          &policy->values,         &policy->privacy_marks,
                           &policy->offered_marks, &policy->equivalents,    &policy->mappings,
                           &policy->mark_wordings};

    policy->owned_blocks = g_ptr_array_new_with_free_func(g_free);
    policy->owned_lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (gsize i = 0; i < G_N_ELEMENTS(lists); i++)
        *lists[i] = policy_new_list(policy);
    policy->oid = keep_copy(policy, oid);
    policy->name = keep_copy(policy, name);
    policy->period = PERIOD_ALWAYS;
    policy->ranked = TRUE;
    policy->sets_by_name = g_hash_table_new(g_str_hash, g_str_equal);
    policy->tags_by_group = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    policy->values_by_id = g_hash_table_new(g_str_hash, g_str_equal);
    policy->values_by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return policy;
}

static void policy_clear(gpointer data)
{
    EssPolicy *policy = data;

    g_hash_table_unref(policy->sets_by_name);
    g_hash_table_unref(policy->tags_by_group);
    g_hash_table_unref(policy->values_by_id);
    g_hash_table_unref(policy->values_by_name);
    g_ptr_array_unref(policy->owned_lists);
    g_ptr_array_unref(policy->owned_blocks);
}

EssPolicy *ess_policy_ref(EssPolicy *policy)
{
    return g_atomic_rc_box_acquire(policy);
}

void ess_policy_unref(EssPolicy *policy)
{
    g_atomic_rc_box_release_full(policy, policy_clear);
}

Class *policy_add_class(EssPolicy *policy, const char *name, int number, const char *color)
{
    if (policy->classes_by_number[number] != NULL)
        return NULL;

    Class *class = policy_alloc(policy, Class);
    *class = (Class){
        .base = {.name = keep_copy(policy, name),
                 .number = number,
                 .color = keep_copy(policy, color),
                 .text_color = keep_copy(policy, color_get_readable_text(color))},
        .wordings = policy_new_list(policy),
        .requirements = policy_new_list(policy),
        .exclusions = policy_new_list(policy),
        .mappings = policy_new_list(policy),
    };
    policy->classes_by_number[number] = class;
    g_ptr_array_add(policy->classes, class);
    return class;
}

TagSet *policy_add_tag_set(EssPolicy *policy, const char *name, const char *oid)
{
    if (g_hash_table_contains(policy->sets_by_name, name))
        return NULL;

    TagSet *set = policy_alloc(policy, TagSet);
    *set = (TagSet){keep_copy(policy, name), keep_copy(policy, oid), policy_new_list(policy),
                    policy_new_list(policy)};
    g_hash_table_insert(policy->sets_by_name, (char *)set->name, set);
    return set;
}

static EssTagKind kind_of_type(CategorySyntax type)
{
    if (type == CATEGORY_PERMISSIVE || type == CATEGORY_ENUMERATED_PERMISSIVE)
        return ESS_TAG_PERMISSIVE;
    return type == CATEGORY_INFORMATIVE ? ESS_TAG_INFORMATIVE : ESS_TAG_RESTRICTIVE;
}

Tag *policy_add_tag(EssPolicy *policy, TagSet *set, const char *name, CategorySyntax type)
{
    Tag *tag = policy_alloc(policy, Tag);

    *tag = (Tag){
        .base = {.name = keep_copy(policy, name),
                 .set_name = (char *)set->name,
                 .kind = kind_of_type(type),
                 .max_selection = G_MAXUINT,
                 .values = policy_new_list(policy)},
        .set = set,
        .type = type,
        .wordings = policy_new_list(policy),
    };
    g_ptr_array_add(set->tags, tag);
    g_ptr_array_add(policy->tags, tag);
    return tag;
}

Value *policy_add_value(EssPolicy *policy, Tag *tag, const char *name, const Category *category)
{
    char *id = policy_keep(policy, category_dup_id(category));

    if (g_hash_table_contains(policy->values_by_id, id))
        return NULL;

    Value *value = policy_alloc(policy, Value);
    *value = (Value){
        .base = {.name = keep_copy(policy, name), .tag = &tag->base},
        .order = policy->values->len,
        .lacv = (gint64)category->number,
        .category = *category,
        .id = id,
        .period = PERIOD_ALWAYS,
        .wordings = policy_new_list(policy),
        .requirements = policy_new_list(policy),
        .exclusions = policy_new_list(policy),
        .mappings = policy_new_list(policy),
    };
    value->category.oid = keep_copy(policy, category->oid);
    value->category.text = keep_copy(policy, category->text);
    g_ptr_array_add(tag->base.values, value);
    g_ptr_array_add(policy->values, value);
    g_hash_table_insert(policy->values_by_id, id, value);

    g_autofree char *group = category_dup_group(category);
    if (tag->base.kind == ESS_TAG_PERMISSIVE ||
        !g_hash_table_contains(policy->tags_by_group, group))
        g_hash_table_insert(policy->tags_by_group, g_steal_pointer(&group), tag);
    return value;
}

PrivacyMark *policy_add_privacy_mark(EssPolicy *policy, const char *name, gboolean obsolete)
{
    PrivacyMark *mark = policy_alloc(policy, PrivacyMark);

    *mark = (PrivacyMark){keep_copy(policy, name), obsolete, policy_new_list(policy)};
    g_ptr_array_add(policy->privacy_marks, mark);
    if (!obsolete)
        g_ptr_array_add(policy->offered_marks, (char *)mark->name);
    return mark;
}

void policy_add_wording(EssPolicy *policy, GPtrArray *wordings, Wording wording)
{
    Wording *kept = policy_alloc(policy, Wording);

    *kept = wording;
    kept->language = keep_copy(policy, wording.language);
    kept->text = wording.text != NULL ? policy_keep(policy, ess_text_clean(wording.text)) : NULL;
    g_ptr_array_add(wordings, kept);
}

static int compare_ranks(gconstpointer a, gconstpointer b)
{
    int first = (*(const EssClass *const *)a)->rank;
    int second = (*(const EssClass *const *)b)->rank;

    return (first > second) - (first < second);
}

void policy_finish(EssPolicy *policy)
{
    g_ptr_array_sort(policy->classes, compare_ranks);
    names_index_values(policy);
}

const PrivacyMark *policy_find_privacy_mark(const EssPolicy *policy, const char *text)
{
    for (guint i = 0; i < policy->privacy_marks->len; i++) {
        const PrivacyMark *mark = policy->privacy_marks->pdata[i];

        if (g_str_equal(mark->name, text))
            return mark;
    }
    return NULL;
}

gboolean group_contains(const Group *group, const Value *value)
{
    const Tag *tag = value_get_tag(value);

    return (group->lacv < 0 || group->lacv == value->lacv) && group->types & 1U << tag->type &&
           g_str_equal(group->set_name, tag->set->name);
}

GPtrArray *policy_list_group_values(const EssPolicy *policy, const GPtrArray *groups)
{
    GPtrArray *values = g_ptr_array_new();

    for (guint i = 0; i < policy->values->len; i++) {
        guint at = 0;

        while (at < groups->len && !group_contains(groups->pdata[at], policy->values->pdata[i]))
            at++;
        if (at < groups->len)
            g_ptr_array_add(values, policy->values->pdata[i]);
    }
    return values;
}

const char *ess_policy_get_oid(const EssPolicy *policy)
{
    return policy->oid;
}

const char *ess_policy_get_name(const EssPolicy *policy)
{
    return policy->name;
}

const GPtrArray *ess_policy_get_classes(const EssPolicy *policy)
{
    return policy->classes;
}

const GPtrArray *ess_policy_get_tags(const EssPolicy *policy)
{
    return policy->tags;
}

const GPtrArray *ess_policy_get_privacy_marks(const EssPolicy *policy)
{
    return policy->offered_marks;
}

gboolean ess_policy_allows_free_privacy_mark(const EssPolicy *policy)
{
    return policy->free_privacy_mark;
}

const GPtrArray *ess_policy_get_equivalents(const EssPolicy *policy)
{
    return policy->equivalents;
}

static const char *get_phrase(const GPtrArray *wordings, const char *language, const char *name)
{
    const char *phrase = wording_get(wordings, WORDING_PHRASE, language, "");

    return *phrase != '\0' ? phrase : name;
}

const char *ess_class_get_phrase(const EssClass *class_, const char *language)
{
    return get_phrase(((const Class *)class_)->wordings, language, class_->name);
}

const char *ess_tag_value_get_phrase(const EssTagValue *value, const char *language)
{
    return get_phrase(((const Value *)value)->wordings, language, value->name);
}
