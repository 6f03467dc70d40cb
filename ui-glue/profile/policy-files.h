/* The files in policies/. One that is named OID.xml is not even opened until it is needed. */
#pragma once

#include "nss-ess/ess.h"

typedef struct {
    char *path;
    gboolean system;
    char *oid;  /* NULL if the file is too broken to tell. */
    char *name; /* NULL until it has been looked at. */
    EssPolicy *policy;
    GError *fault;
} GluePolicyFile;

/* The paths of the policy files under an essmail folder, sorted. Fails with GLUE_ERROR_PROFILE. */
GPtrArray *glue_policy_folder_list(const char *folder, GError **error);

/* GluePolicyFile, the administrator's first. `system_folder` may be NULL. */
GPtrArray *glue_policy_files_scan(const char *system_folder, const char *user_folder,
                                  GError **error);

/* The policy's name, which needs no full parse, or NULL. */
const char *glue_policy_file_get_name(GluePolicyFile *file);

/* Parses the file once, and lends the policy. Fails with GLUE_ERROR_PROFILE. */
EssPolicy *glue_policy_file_load(GluePolicyFile *file, GError **error);
