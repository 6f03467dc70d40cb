/* The keys of the [settings] group. */
#pragma once

#include <glib.h>

typedef struct {
    const char *name;
    const char *choices[4]; /* The first is the default. None: a list of fingerprints. */
    const char *description;
    gboolean system_only;
} GlueKey;

/* Ends with an entry whose name is NULL. */
extern const GlueKey glue_keys[];

/* Fails with GLUE_ERROR_USAGE, listing the keys that the user or the administrator (`system`) has.
 */
const GlueKey *glue_key_find(const char *name, gboolean system, GError **error);

/* The value as it is stored. Fails with GLUE_ERROR_USAGE, listing the choices. */
char *glue_key_normalize(const GlueKey *key, const char *value, GError **error);
