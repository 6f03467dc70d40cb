#include "ui-glue/profile/policies.h"

#include "ui-glue/profile/names.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

static gboolean is_system_oid(const GlueProfile *profile, const char *oid)
{
    for (guint i = 0; i < profile->policy_files->len; i++) {
        const GluePolicyFile *file = profile->policy_files->pdata[i];

        if (file->system && g_strcmp0(file->oid, oid) == 0)
            return TRUE;
    }
    return FALSE;
}

/* A user's policy must not give new meanings to what the administrator's settings speak of. */
gboolean glue_policies_check_own(const GlueProfile *profile, const char *oid, GError **error)
{
    if (is_system_oid(profile, oid) || g_hash_table_contains(profile->cleared, oid) ||
        g_hash_table_contains(profile->translated, oid))
        return glue_fail_locked(error,
                                _("Only the administrator provides the policy with this OID."));
    if (!glue_profile_allows(profile, "user-policies"))
        return glue_fail_locked(error, _("Only the administrator's policies count."));
    return TRUE;
}

/* A file too broken to name its OID may be the one that is sought. */
static gboolean find_file(const GlueProfile *profile, const char *oid, gboolean system,
                          GluePolicyFile **found, GError **error)
{
    GluePolicyFile *nameless = NULL;

    for (guint i = 0; i < profile->policy_files->len; i++) {
        GluePolicyFile *file = profile->policy_files->pdata[i];

        if (file->system == system && file->oid == NULL)
            nameless = file;
        if (file->system != system || g_strcmp0(file->oid, oid) != 0)
            continue;
        if (*found != NULL)
            return glue_fail(error, GLUE_ERROR_PROFILE,
                             _("The policy files “%s” and “%s” are in conflict: both have the OID "
                               "%s. Remove one."),
                             (*found)->path, file->path, oid);
        *found = file;
    }
    if (*found == NULL)
        *found = nameless;
    return TRUE;
}

gboolean glue_profile_lookup_policy(GlueProfile *profile, const char *oid, EssPolicy **policy,
                                    GError **error)
{
    GluePolicyFile *file = NULL;

    *policy = NULL;
    if (!find_file(profile, oid, TRUE, &file, error))
        return FALSE;
    /* "Not installed" would let unknown-policy=warn, or a translator, get round the clearance. */
    if (file == NULL && g_hash_table_contains(profile->cleared, oid))
        return glue_fail(error, GLUE_ERROR_PROFILE,
                         _("“%s” sets a clearance under the policy %s, which is not installed "
                           "beside it. Ask your administrator to install the policy."),
                         profile->system->path, oid);
    if (file == NULL && glue_policies_check_own(profile, oid, NULL) &&
        !find_file(profile, oid, FALSE, &file, error))
        return FALSE;
    if (file == NULL)
        return TRUE;

    *policy = glue_policy_file_load(file, error);
    return *policy != NULL;
}

static gboolean counts(const GlueProfile *profile, const GluePolicyFile *file)
{
    return file->oid != NULL && (file->system || glue_policies_check_own(profile, file->oid, NULL));
}

EssPolicy *glue_policies_check_file(GlueProfile *profile, GluePolicyFile *file, GError **error)
{
    EssPolicy *policy = NULL;

    if (file->oid == NULL)
        return glue_policy_file_load(file, error);
    if (!file->system && !glue_policies_check_own(profile, file->oid, error))
        return NULL;
    return glue_profile_lookup_policy(profile, file->oid, &policy, error) ? policy : NULL;
}

static gboolean has_name(GluePolicyFile *file, const char *name)
{
    const char *own = glue_policy_file_get_name(file);

    return own != NULL && glue_name_equal(own, name);
}

static gboolean fail_ambiguous(const char *name, const char *one, const char *other, GError **error)
{
    return glue_fail(error, GLUE_ERROR_BAD_INPUT,
                     _("Two policies are called “%s”. Give the OID instead: %s or %s."), name, one,
                     other);
}

static gboolean fail_missing(const char *name, GError **error)
{
    return glue_fail(error, GLUE_ERROR_BAD_INPUT,
                     _("The policy “%s” is not installed. Add it in the settings, or with "
                       "“essmail policy add”."),
                     name);
}

/* The administrator's policy keeps its name against a user's. `oid` is NULL if there is none. */
static gboolean find_oid(GlueProfile *profile, const char *name, const char **oid, GError **error)
{
    const GluePolicyFile *found = NULL;

    *oid = glue_is_oid(name) ? name : NULL;
    for (guint i = 0; *oid == NULL && i < profile->policy_files->len; i++) {
        GluePolicyFile *file = profile->policy_files->pdata[i];

        if (!counts(profile, file) || !has_name(file, name))
            continue;
        if (found == NULL)
            found = file;
        else if (found->system == file->system && strcmp(found->oid, file->oid) != 0)
            return fail_ambiguous(name, found->oid, file->oid, error);
    }
    if (found != NULL)
        *oid = found->oid;
    return TRUE;
}

EssPolicy *glue_profile_find_policy(GlueProfile *profile, const char *name_or_oid, GError **error)
{
    const char *oid = NULL;
    EssPolicy *policy = NULL;

    if (!find_oid(profile, name_or_oid, &oid, error) ||
        (oid != NULL && !glue_profile_lookup_policy(profile, oid, &policy, error)))
        return NULL;
    if (policy == NULL)
        fail_missing(name_or_oid, error);
    return policy;
}

static int compare_policies(gconstpointer a, gconstpointer b)
{
    return g_utf8_collate(ess_policy_get_name(*(EssPolicy *const *)a),
                          ess_policy_get_name(*(EssPolicy *const *)b));
}

GPtrArray *glue_profile_list_policies(GlueProfile *profile)
{
    GPtrArray *policies = g_ptr_array_new();

    for (guint i = 0; i < profile->policy_files->len; i++) {
        EssPolicy *policy =
            glue_policies_check_file(profile, profile->policy_files->pdata[i], NULL);

        if (policy != NULL)
            g_ptr_array_add(policies, policy);
    }
    g_ptr_array_sort(policies, compare_policies);
    return policies;
}

static const EssEquivalentPolicy *find_equivalent(GlueProfile *profile, const char *name_or_oid)
{
    g_autoptr(GPtrArray) policies = glue_profile_list_policies(profile);

    for (guint i = 0; i < policies->len; i++) {
        const GPtrArray *equivalents = ess_policy_get_equivalents(policies->pdata[i]);

        for (guint j = 0; j < equivalents->len; j++) {
            const EssEquivalentPolicy *other = equivalents->pdata[j];

            if (strcmp(other->oid, name_or_oid) == 0 || glue_name_equal(other->name, name_or_oid))
                return other;
        }
    }
    return NULL;
}

const char *glue_policies_get_name(GlueProfile *profile, const char *oid)
{
    EssPolicy *policy = NULL;

    if (glue_profile_lookup_policy(profile, oid, &policy, NULL) && policy != NULL)
        return ess_policy_get_name(policy);

    const EssEquivalentPolicy *equivalent = find_equivalent(profile, oid);
    return equivalent != NULL ? equivalent->name : NULL;
}

char *glue_policies_dup_oid(GlueProfile *profile, const char *name_or_oid, GError **error)
{
    const char *oid = NULL;

    if (!find_oid(profile, name_or_oid, &oid, error))
        return NULL;
    if (oid != NULL)
        return g_strdup(oid);

    const EssEquivalentPolicy *equivalent = find_equivalent(profile, name_or_oid);
    if (equivalent != NULL && glue_is_oid(equivalent->oid))
        return g_strdup(equivalent->oid);
    glue_fail(error, GLUE_ERROR_BAD_INPUT, _("No policy is known as “%s”. Give its OID instead."),
              name_or_oid);
    return NULL;
}

static gboolean remove_file(const GluePolicyFile *file, GError **error)
{
    return g_unlink(file->path) == 0 || errno == ENOENT ||
           glue_fail(error, GLUE_ERROR_FAILED, _("Cannot remove “%s”: %s."), file->path,
                     g_strerror(errno));
}

static gboolean holds(const GluePolicyFile *file, GBytes *xml)
{
    g_autoptr(GBytes) stored = glue_file_read(file->path, ESS_MAX_POLICY_SIZE, NULL);

    return stored != NULL && g_bytes_equal(stored, xml);
}

static gboolean fail_conflict(const EssPolicy *policy, GluePolicyFile *installed, GError **error)
{
    const char *name = glue_policy_file_get_name(installed);

    return glue_fail(error, GLUE_ERROR_BAD_INPUT,
                     _("The policy “%s” is in conflict with the installed policy “%s”: both have "
                       "the OID %s. Give --replace to install it in place of the other."),
                     ess_policy_get_name(policy), name != NULL ? name : installed->path,
                     installed->oid);
}

static gboolean write_new(const GlueStore *store, const char *oid, GBytes *xml, GError **error)
{
    g_autofree char *folder = g_build_filename(store->folder, "policies", NULL);
    g_autofree char *path = g_strdup_printf("%s/%s.xml", folder, oid);

    return (store->system ? glue_folder_make_public(folder, error)
                          : glue_folder_make(folder, error)) &&
           glue_file_replace(path, xml, error);
}

gboolean glue_policies_install(GlueProfile *profile, const EssPolicy *policy, GBytes *xml,
                               gboolean replace, GluePolicyChange *change, GError **error)
{
    const char *oid = ess_policy_get_oid(policy);

    if (!glue_is_oid(oid))
        return glue_fail(error, GLUE_ERROR_LIMIT, _("The policy's OID is too long to be stored."));
    if (!glue_policies_check_own(profile, oid, error))
        return FALSE;

    g_autoptr(GlueStore) store = glue_store_edit(profile->user, error);
    g_autoptr(GPtrArray) files = store ? glue_policy_files_scan(NULL, store->folder, error) : NULL;
    if (files == NULL)
        return FALSE;

    g_autoptr(GPtrArray) rivals = g_ptr_array_new();
    for (guint i = 0; i < files->len; i++) {
        if (g_strcmp0(((GluePolicyFile *)files->pdata[i])->oid, oid) == 0)
            g_ptr_array_add(rivals, files->pdata[i]);
    }

    *change = GLUE_POLICY_ADDED;
    if (rivals->len == 0)
        return write_new(store, oid, xml, error);

    GluePolicyFile *first = rivals->pdata[0];
    *change = rivals->len == 1 && holds(first, xml) ? GLUE_POLICY_UNCHANGED : GLUE_POLICY_REPLACED;
    if (*change == GLUE_POLICY_UNCHANGED)
        return TRUE;
    if (!replace)
        return fail_conflict(policy, first, error);

    gboolean done = glue_file_replace(first->path, xml, error);
    for (guint i = 1; done && i < rivals->len; i++)
        done = remove_file(rivals->pdata[i], error);
    return done;
}

static gboolean is_called(GluePolicyFile *file, const char *name)
{
    g_autofree char *file_name = g_path_get_basename(file->path);

    return g_strcmp0(file->oid, name) == 0 || strcmp(file_name, name) == 0 ||
           strcmp(file->path, name) == 0 || has_name(file, name);
}

GluePolicyFile *glue_policies_remove(GlueProfile *profile, const char *name, GError **error)
{
    g_autoptr(GPtrArray) doomed = g_ptr_array_new();
    GluePolicyFile *first = NULL;
    gboolean locked = FALSE;

    for (guint i = 0; i < profile->policy_files->len; i++) {
        GluePolicyFile *file = profile->policy_files->pdata[i];

        if (!is_called(file, name))
            continue;
        if (file->system) {
            locked = TRUE;
            continue;
        }
        first = first != NULL ? first : file;
        if (file->oid != NULL && first->oid != NULL && strcmp(file->oid, first->oid) != 0) {
            fail_ambiguous(name, first->oid, file->oid, error);
            return NULL;
        }
        /* Read the name while there is a file to read it from. */
        glue_policy_file_get_name(file);
        g_ptr_array_add(doomed, file);
    }
    if (first == NULL && locked)
        glue_fail_locked(error, _("This policy is locked."));
    else if (first == NULL)
        glue_fail(error, GLUE_ERROR_BAD_INPUT, _("The policy “%s” is not installed."), name);

    g_autoptr(GlueStore) store = first != NULL ? glue_store_edit(profile->user, error) : NULL;
    for (guint i = 0; store != NULL && i < doomed->len; i++) {
        if (!remove_file(doomed->pdata[i], error))
            return NULL;
    }
    return store != NULL ? first : NULL;
}
