/* A policy in memory, whatever file it came from. Lists of things are GPtrArrays. */
#pragma once

#include "nss-ess/policy/category.h"
#include "nss-ess/policy/class-set.h"
#include "nss-ess/policy/wording.h"

typedef struct {
    gint64 not_before;
    gint64 not_after;
} Period;

#define PERIOD_ALWAYS ((Period){G_MININT64, G_MAXINT64})

/* A categoryGroup or excludedCategory. It stays by name, as it may point into another policy. */
typedef struct {
    const char *set_name;
    guint types; /* A bit for each CategorySyntax that its tag may declare. */
    gint64 lacv; /* -1 for all. */
} Group;

typedef enum {
    REQUIRE_ALL,
    REQUIRE_ONE_OR_MORE,
    REQUIRE_ONLY_ONE,
} Operation;

/* A requiredCategory. The operation counts the values in all its groups together. */
typedef struct {
    Operation operation;
    GPtrArray *groups;
} Requirement;

/* What a class, value, tag set or the policy itself becomes under another policy. */
typedef struct {
    const char *policy; /* Its OID. */
    gboolean outgoing;  /* applied="encrypt": from this policy to that. */
    gboolean incoming;  /* applied="decrypt": from that policy to this. */
    gboolean discard;
    Category target;         /* A class has only the number, and a tag set only the OID. */
    GPtrArray *requirements; /* On the translated label. */
} Mapping;

typedef struct {
    EssClass base;
    GPtrArray *wordings;
    GPtrArray *requirements;
    GPtrArray *exclusions; /* Group. */
    GPtrArray *mappings;
} Class;

typedef struct {
    const char *name;
    const char *oid; /* NULL in a Trustedbird policy. */
    GPtrArray *tags;
    GPtrArray *mappings;
} TagSet;

typedef struct {
    EssTag base;
    const TagSet *set;
    CategorySyntax type; /* As declared. Its values may still travel as strings. */
    GPtrArray *wordings;
} Tag;

typedef struct {
    EssTagValue base;
    guint order; /* Its place among all values of the policy. */
    gint64 lacv;
    Category category;
    const char *id; /* category_dup_id() */
    Period period;
    ClassSet excluded_classes;
    ClassSet required_classes; /* Empty for any. */
    GPtrArray *wordings;
    GPtrArray *requirements;
    GPtrArray *exclusions; /* Group. */
    GPtrArray *mappings;
} Value;

typedef struct {
    const char *name;
    gboolean obsolete;
    GPtrArray *wordings;
} PrivacyMark;

struct EssPolicy {
    const char *oid;
    const char *name;
    Period period;
    GPtrArray *wordings;
    GPtrArray *class_wordings; /* Qualifiers for every class. */

    GPtrArray *classes;
    const Class *classes_by_number[LABEL_MAX_CLASSIFICATION + 1];
    gboolean ranked; /* FALSE if the file leaves the hierarchy in doubt. */

    GPtrArray *tags;
    GPtrArray *values;
    GHashTable *sets_by_name;
    GHashTable *tags_by_group; /* category_dup_group(); the permissive tag, if there is one. */
    GHashTable *values_by_id;
    GHashTable *values_by_name; /* See names.c. */

    GPtrArray *privacy_marks;
    GPtrArray *offered_marks; /* Strings. */
    GPtrArray *mark_wordings; /* Qualifiers for every listed mark. */
    gboolean free_privacy_mark;
    gboolean needs_privacy_mark;

    GPtrArray *equivalents; /* EssEquivalentPolicy. */
    GPtrArray *mappings;

    GPtrArray *owned_blocks;
    GPtrArray *owned_lists;
};

static inline const Tag *value_get_tag(const Value *value)
{
    return (const Tag *)value->base.tag;
}

/* ---- For the readers of files. All that these return or take belongs to the policy. ---- */

EssPolicy *policy_new(const char *oid, const char *name);
/* Takes over a block from g_malloc(), or NULL. */
gpointer policy_keep(EssPolicy *policy, gpointer block);
#define policy_alloc(policy, Type) ((Type *)policy_keep(policy, g_new0(Type, 1)))
GPtrArray *policy_new_list(EssPolicy *policy);

/* NULL if the number is taken. `color` is "#rrggbb". */
Class *policy_add_class(EssPolicy *policy, const char *name, int number, const char *color);
/* NULL if the name is taken. */
TagSet *policy_add_tag_set(EssPolicy *policy, const char *name, const char *oid);
Tag *policy_add_tag(EssPolicy *policy, TagSet *set, const char *name, CategorySyntax type);
/* NULL if another value has this category. */
Value *policy_add_value(EssPolicy *policy, Tag *tag, const char *name, const Category *category);
PrivacyMark *policy_add_privacy_mark(EssPolicy *policy, const char *name, gboolean obsolete);
void policy_add_wording(EssPolicy *policy, GPtrArray *wordings, Wording wording);
/* Call once all is added. */
void policy_finish(EssPolicy *policy);

/* ---- Look-ups ---- */

/* NULL if the policy does not list it. */
const PrivacyMark *policy_find_privacy_mark(const EssPolicy *policy, const char *text);
gboolean group_contains(const Group *group, const Value *value);
/* The values in any of the groups, each once. */
GPtrArray *policy_list_group_values(const EssPolicy *policy, const GPtrArray *groups);
