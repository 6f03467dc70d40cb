/* What the files of this folder share. */
#pragma once

#include "ui-glue/profile/keys.h"
#include "ui-glue/profile/profile.h"
#include "ui-glue/profile/store.h"

struct GlueProfile {
    EssmailSession *session;
    GlueStore *system; /* Empty in a session that edits the administrator's folder. */
    GlueStore *user;   /* The one that this session may write. */
    GlueSettings settings;
    GPtrArray *policy_files; /* GluePolicyFile, the administrator's first. */
    GHashTable *cleared;     /* The policies under which the administrator sets clearances. */
    GHashTable *translated; /* The policies from which the administrator's translators translate. */
};

/* The value in force. */
const char *glue_profile_get_value(const GlueProfile *profile, const GlueKey *key);

/* Whether the administrator lets users add their own, for "user-policies" and its two fellows. */
gboolean glue_profile_allows(const GlueProfile *profile, const char *key);

/* Sets `error` to GLUE_ERROR_LOCKED. `what` is a sentence. */
gboolean glue_fail_locked(GError **error, const char *what);

/* Of essmail's two folders and the list of tokens; and of the files of the NSS database. */
char *glue_stamp_files(const EssmailSession *session);
char *glue_stamp_database(const EssmailSession *session);
