#include "ui-glue/profile/policy-files.h"

#include "ui-glue/error.h"
#include "ui-glue/files.h"
#include "ui-glue/profile/names.h"

#include <string.h>

/* An editor's backup or a README beside the policies is not one. */
static gboolean is_policy_name(const char *name)
{
    const char *suffix = strrchr(name, '.');

    return name[0] != '.' && suffix != NULL &&
           (g_ascii_strcasecmp(suffix, ".xml") == 0 || g_ascii_strcasecmp(suffix, ".spif") == 0);
}

static int compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

GPtrArray *glue_policy_folder_list(const char *folder, GError **error)
{
    g_autofree char *path = g_build_filename(folder, "policies", NULL);
    g_autoptr(GError) cause = NULL;
    g_autoptr(GDir) entries = g_dir_open(path, 0, &cause);

    if (entries == NULL && !g_error_matches(cause, G_FILE_ERROR, G_FILE_ERROR_NOENT)) {
        glue_fail(error, GLUE_ERROR_PROFILE, _("The policies cannot be listed: %s"),
                  cause->message);
        return NULL;
    }

    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (const char *name = NULL; entries != NULL && (name = g_dir_read_name(entries)) != NULL;) {
        if (is_policy_name(name))
            g_ptr_array_add(paths, g_build_filename(path, name, NULL));
    }
    g_ptr_array_sort(paths, compare_paths);
    return paths;
}

static void free_file(gpointer data)
{
    GluePolicyFile *file = data;

    g_clear_pointer(&file->policy, ess_policy_unref);
    g_clear_error(&file->fault);
    g_free(file->path);
    g_free(file->oid);
    g_free(file->name);
    g_free(file);
}

static void set_fault(GluePolicyFile *file, const char *cause)
{
    glue_fail(&file->fault, GLUE_ERROR_PROFILE,
              _("The policy file “%s” does not load. Replace or remove it. %s"), file->path, cause);
}

static void peek(GluePolicyFile *file)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GBytes) xml = glue_file_read(file->path, ESS_MAX_POLICY_SIZE, &cause);

    if (xml == NULL ||
        !ess_policy_peek(xml, file->oid == NULL ? &file->oid : NULL, &file->name, &cause))
        set_fault(file, cause->message);
}

static gboolean scan_folder(GPtrArray *files, const char *folder, gboolean system, GError **error)
{
    g_autoptr(GPtrArray) paths = glue_policy_folder_list(folder, error);

    for (guint i = 0; paths != NULL && i < paths->len; i++) {
        GluePolicyFile *file = g_new0(GluePolicyFile, 1);
        g_autofree char *name = g_path_get_basename(paths->pdata[i]);
        g_autofree char *stem = g_strndup(name, (gsize)(strrchr(name, '.') - name));

        file->path = g_strdup(paths->pdata[i]);
        file->system = system;
        if (glue_is_oid(stem))
            file->oid = g_steal_pointer(&stem);
        else
            peek(file);
        g_ptr_array_add(files, file);
    }
    return paths != NULL;
}

GPtrArray *glue_policy_files_scan(const char *system_folder, const char *user_folder,
                                  GError **error)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(free_file);

    if (system_folder != NULL && !scan_folder(files, system_folder, TRUE, error))
        return NULL;
    return scan_folder(files, user_folder, FALSE, error) ? g_steal_pointer(&files) : NULL;
}

const char *glue_policy_file_get_name(GluePolicyFile *file)
{
    if (file->policy != NULL)
        return ess_policy_get_name(file->policy);
    if (file->name == NULL && file->fault == NULL)
        peek(file);
    return file->name;
}

static void parse(GluePolicyFile *file)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GBytes) xml = glue_file_read(file->path, ESS_MAX_POLICY_SIZE, &cause);
    g_autoptr(EssPolicy) policy = xml != NULL ? ess_policy_parse(xml, &cause) : NULL;

    if (policy != NULL && g_strcmp0(ess_policy_get_oid(policy), file->oid) != 0)
        glue_fail(&cause, GLUE_ERROR_PROFILE, _("It is named after another OID than its own, %s."),
                  ess_policy_get_oid(policy));
    if (cause != NULL)
        set_fault(file, cause->message);
    else
        file->policy = g_steal_pointer(&policy);
}

EssPolicy *glue_policy_file_load(GluePolicyFile *file, GError **error)
{
    if (file->policy == NULL && file->fault == NULL)
        parse(file);
    if (file->fault != NULL)
        g_propagate_error(error, g_error_copy(file->fault));
    return file->policy;
}
