/* Finding classes and values by the names that people write. All fail with ESS_ERROR_POLICY. */
#pragma once

#include "nss-ess/policy/policy.h"

/* Fills values_by_name, and gives each value its selector. */
void names_index_values(EssPolicy *policy);

/* Whether two names differ only in case, in Unicode composition or in the space round them. */
gboolean names_equal(const char *a, const char *b);

/* By name, by a phrase in any language, or by number. */
const Class *names_find_class(const EssPolicy *policy, const char *name, GError **error);

/* By "SET=VALUE", "TAG=VALUE" or identity; VALUE may be a phrase. `kind` may be NULL for any. */
const Value *names_find_value(const EssPolicy *policy, const char *selector, const EssTagKind *kind,
                              GError **error);

/* Adds that value to `values`, or for "SET=*" each of the set's or tag's. */
gboolean names_collect_values(const EssPolicy *policy, const char *selector, GPtrArray *values,
                              GError **error);

/* The selectors of the first few of these values, for a message. */
char *names_join_values(const GPtrArray *values);
