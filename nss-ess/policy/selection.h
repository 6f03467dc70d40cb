/* A label as its policy understands it. */
#pragma once

#include "nss-ess/policy/policy.h"

/* The values of one permissive tag in one SecurityCategory. A reader must hold one of them. */
typedef struct {
    const Tag *tag;
    GPtrArray *values; /* May be empty, and then nobody does. */
} Clause;

typedef struct {
    const Class *class;  /* NULL if the policy does not define it. */
    GPtrArray *values;   /* Those that it defines, each once, in its order. */
    GHashTable *members; /* The same as a set. */
    GPtrArray *clauses;  /* A repeated tag gives several, since merging them would widen it. */
    const Tag *repeated; /* A tag that has a value twice or several clauses, or NULL. */
    gboolean has_undefined_category;
    char *undefined; /* A sentence on the first part that the policy does not define, or NULL. */
} Selection;

/* Never fails: see `undefined`. */
Selection *selection_new(const EssPolicy *policy, const EssLabel *label);
/* Fails with ESS_ERROR_POLICY instead. */
Selection *selection_new_defined(const EssPolicy *policy, const EssLabel *label, GError **error);
void selection_free(Selection *selection);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Selection, selection_free)

gboolean selection_has(const Selection *selection, const Value *value);
/* How many of `values` it has. */
guint selection_count(const Selection *selection, const GPtrArray *values);

/* The other way: the label with this class, these values and this privacy mark, which may be NULL.
 */
EssLabel *selection_build_label(const EssPolicy *policy, int classification,
                                const GPtrArray *values, const char *privacy_mark, GError **error);
