/* A policy's rules on what may go on one label. */
#pragma once

#include "nss-ess/policy/selection.h"

/* Whether the value may still go on a new label. */
gboolean rules_is_current(const Value *value);
/* Whether neither excludes the other. */
gboolean rules_allow_class(const Value *value, const Class *class);
gboolean rules_allow_pair(const Value *a, const Value *b);
/* Whether a label that has `count` of the requirement's `total` values meets it. */
gboolean rules_is_met(const Requirement *requirement, guint count, guint total);
