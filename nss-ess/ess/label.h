/* The parts of a security label, for the code that gives them meaning. */
#pragma once

#include "nss-ess/ess.h"
#include "nss-ess/view.h"

#define LABEL_MAX_CLASSIFICATION 256 /* ub-integer-options */
#define LABEL_MAX_CATEGORIES 64      /* ub-security-categories */

typedef struct {
    char *type;
    GBytes *value;      /* What is inside the [1]. */
    gboolean primitive; /* Some writers leave the constructed bit off the [1]. */
} SecurityCategory;

/* An empty list of SecurityCategory. */
GPtrArray *security_categories_new(void);
void security_categories_add(GPtrArray *categories, const char *type, GBytes *value);
/* Reads the content of a SET OF SecurityCategory, or returns NULL. */
GPtrArray *security_categories_decode(EssView content);

/* Keeps a reference to `categories`, and sorts it. Fails as ess_label_decode() does. */
EssLabel *label_new(const char *policy, int classification, const char *privacy_mark,
                    GPtrArray *categories, GError **error);
/* SecurityCategory. */
const GPtrArray *label_get_categories(const EssLabel *label);
