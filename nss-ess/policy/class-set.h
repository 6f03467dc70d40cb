/* A set of class numbers, each from 0 to LABEL_MAX_CLASSIFICATION. */
#pragma once

#include "nss-ess/ess/label.h"

typedef struct {
    guint8 bits[LABEL_MAX_CLASSIFICATION / 8 + 1];
} ClassSet;

static inline void class_set_add(ClassSet *set, int number)
{
    set->bits[number / 8] |= (guint8)(1 << number % 8);
}

static inline gboolean class_set_has(const ClassSet *set, int number)
{
    return (set->bits[number / 8] & 1 << number % 8) != 0;
}

static inline gboolean class_set_is_empty(const ClassSet *set)
{
    return memcmp(set, &(ClassSet){0}, sizeof *set) == 0;
}
