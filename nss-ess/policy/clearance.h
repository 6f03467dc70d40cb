/* The inside of a clearance. */
#pragma once

#include "nss-ess/policy/policy.h"

/* Classes and categories that were granted together. A label must pass one grant whole. */
typedef struct {
    ClassSet classes;
    GHashTable *categories; /* A set of category_dup_id(), which it owns. */
} Grant;

struct EssClearance {
    char *policy;
    GPtrArray *grants; /* Never empty once built. */
};

EssClearance *clearance_new_empty(const char *policy);
Grant *clearance_add_grant(EssClearance *clearance);

static inline gboolean grant_holds(const Grant *grant, const Value *value)
{
    return g_hash_table_contains(grant->categories, value->id);
}
