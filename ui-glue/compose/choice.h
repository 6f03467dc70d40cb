/* A label chosen for mail that is being written, with its policy, and its JSON form. */
#pragma once

#include "ui-glue/json.h"
#include "ui-glue/profile/profile.h"

typedef struct {
    EssLabel *label;
    EssPolicy *policy; /* Lent by the profile. NULL for an inherited label of an unknown policy. */
    EssMarking *marking;
} GlueChoice;

/* Takes a reference to `label`. Fails only if the profile is unusable. */
GlueChoice *glue_choice_new(EssmailSession *session, EssLabel *label, GError **error);

/* From "der", or else from "policy", "class", "categories" and "privacy_mark". */
GlueChoice *glue_choice_from_json(EssmailSession *session, JsonObject *json, GError **error);

/* All of those members, and "policy_name", "marking", "color" and "text_color". */
JsonObject *glue_choice_to_json(const GlueChoice *label);

void glue_choice_free(GlueChoice *label);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueChoice, glue_choice_free)

/* An empty array that owns its GlueChoices. */
GPtrArray *glue_choice_list_new(void);

/* Adds the labels in the array `name` of `json` to `list`. */
gboolean glue_choice_list_read(EssmailSession *session, GPtrArray *list, JsonObject *json,
                               const char *name, GError **error);
gboolean glue_choice_list_has(const GPtrArray *list, const EssLabel *label);

/* Whether `label`, which may be NULL, protects less than `original` in any respect. */
gboolean glue_choice_is_lower(const GlueChoice *label, const GlueChoice *original);

/* Whether it calls for encryption. FALSE for NULL; TRUE if its policy is unknown. */
gboolean glue_choice_is_sensitive(const GlueChoice *label);

/* Its equivalent in a policy that its own maps to, named by `target` (a name or an OID). */
GlueChoice *glue_choice_translate(EssmailSession *session, const GlueChoice *label,
                                  const char *target, GError **error);
