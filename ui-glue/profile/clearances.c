#include "ui-glue/profile/clearances.h"

#include "ui-glue/profile/names.h"

#include <string.h>

static void free_grant(gpointer data)
{
    GlueGrant *grant = data;

    g_clear_pointer(&grant->clearance, ess_clearance_unref);
    g_free(grant->issuer);
    g_free(grant->problem);
    g_free(grant);
}

static GlueGrant *add_grant(GPtrArray *grants, const GlueGrant *model, EssClearance *clearance,
                            const GError *problem)
{
    GlueGrant *grant = g_memdup2(model, sizeof *model);

    grant->issuer = g_strdup(model->issuer);
    grant->clearance = clearance != NULL ? ess_clearance_ref(clearance) : NULL;
    grant->problem = problem != NULL ? g_strdup(problem->message) : NULL;
    g_ptr_array_add(grants, grant);
    return grant;
}

/* ---- From settings -------------------------------------------------------------------------- */

static const GlueRecord *find_record(const GlueStore *store, const char *oid, const char *address)
{
    GlueRecord wanted = {
        .kind = GLUE_RECORD_CLEARANCE, .policy = (char *)oid, .address = (char *)address};

    return glue_store_find(store, &wanted);
}

gboolean glue_clearances_check_own(const GlueProfile *profile, const char *oid, const char *address,
                                   GError **error)
{
    if (find_record(profile->system, oid, address) != NULL)
        return glue_fail_locked(error, _("This clearance is locked."));
    if (!glue_profile_allows(profile, "user-clearances"))
        return glue_fail_locked(error, _("Users do not set clearances here."));
    return TRUE;
}

static GStrv dup_names(const GlueStore *store, const GlueRecord *record, const char *key)
{
    GStrv names = g_key_file_get_string_list(store->file, record->group, key, NULL, NULL);

    for (gsize i = 0; names != NULL && names[i] != NULL; i++)
        g_strstrip(names[i]);
    return names;
}

/* We write numbers. A person who edits the file may write the policy's names instead. */
static EssClearance *read_record(GlueProfile *profile, const GlueStore *store,
                                 const GlueRecord *record, GError **error)
{
    g_autofree char *text = g_key_file_get_value(store->file, record->group, "holds", NULL);
    if (text != NULL)
        return ess_clearance_from_string(g_strstrip(text), error);

    g_autoptr(GError) cause = NULL;
    g_autofree char *up_to = g_key_file_get_string(store->file, record->group, "up-to", NULL);
    g_auto(GStrv) classes = dup_names(store, record, "classes");
    g_auto(GStrv) categories = dup_names(store, record, "categories");
    const EssPolicy *policy = glue_profile_find_policy(profile, record->policy, &cause);
    EssClearance *clearance = NULL;

    if (policy != NULL)
        clearance = ess_clearance_new(policy, up_to != NULL ? g_strstrip(up_to) : NULL,
                                      (const char *const *)classes, (const char *const *)categories,
                                      &cause);
    if (clearance == NULL)
        glue_fail(error, GLUE_ERROR_PROFILE, _("The group [%s] of “%s” cannot be used. %s"),
                  record->group, store->path, cause->message);
    return clearance;
}

/* Sets `clearance` to NULL if neither settings file has one that counts. */
static gboolean dup_from_settings(GlueProfile *profile, const char *oid, const char *address,
                                  EssClearance **clearance, GError **error)
{
    const GlueStore *store =
        glue_clearances_check_own(profile, oid, address, NULL) ? profile->user : profile->system;
    const GlueRecord *record = find_record(store, oid, address);

    *clearance = record != NULL ? read_record(profile, store, record, error) : NULL;
    return record == NULL || *clearance != NULL;
}

/* ---- From certificates ---------------------------------------------------------------------- */

/*
 * A user can trust any CA in their own database, one of their own making too. So where the
 * administrator takes clearances out of users' hands, only the issuers that they name count.
 */
static gboolean check_issuer(const GlueProfile *profile, EssCertificate *issuer, GError **error)
{
    const char *named = g_hash_table_lookup(profile->system->settings, "clearance-issuers");

    if ((named == NULL || *named == '\0') && glue_profile_allows(profile, "user-clearances"))
        return TRUE;

    g_autofree char *fingerprint = issuer != NULL ? ess_certificate_dup_fingerprint(issuer) : NULL;
    if (named != NULL && fingerprint != NULL && strstr(named, fingerprint) != NULL)
        return TRUE;
    return glue_fail_locked(error, _("Its issuer is not on the list of issuers of clearances."));
}

/* Only the next link counts: a user could make their own key a CA further down the chain. */
static gboolean check_issuer_of(const GlueProfile *profile, EssCertificate *certificate,
                                GError **error)
{
    if (check_issuer(profile, NULL, NULL))
        return TRUE;

    g_autoptr(GPtrArray) chain = ess_certificate_dup_chain(certificate);
    return check_issuer(profile, chain->len > 1 ? chain->pdata[1] : NULL, error);
}

static void add_certificate(const GlueProfile *profile, EssCertificate *certificate,
                            GPtrArray *grants)
{
    g_autoptr(GError) problem = NULL;
    g_autoptr(GPtrArray) clearances = ess_certificate_dup_clearances(certificate, &problem);
    const GlueGrant model = {.origin = GLUE_ORIGIN_CERTIFICATE,
                             .issuer = (char *)ess_certificate_get_issuer(certificate)};

    if (clearances == NULL) {
        add_grant(grants, &model, NULL, problem);
        return;
    }
    if (clearances->len > 0)
        check_issuer_of(profile, certificate, &problem);
    for (guint i = 0; i < clearances->len; i++)
        add_grant(grants, &model, clearances->pdata[i], problem);
}

static EssAttributeCertificate *verify(const GlueProfile *profile, GBytes *file,
                                       const GPtrArray *holders, GError **error)
{
    g_autoptr(EssAttributeCertificate) verified =
        ess_attribute_certificate_verify(file, holders, error);

    /* The holder's issuer too, or a home-made certificate could pass for a colleague's. */
    if (verified == NULL || !check_issuer(profile, verified->issuer, error) ||
        !check_issuer_of(profile, verified->holder, error))
        return NULL;
    if (verified->clearances->len == 0) {
        glue_fail(error, GLUE_ERROR_BAD_INPUT,
                  _("The attribute certificate holds no clearance that its issuer may grant."));
        return NULL;
    }
    return g_steal_pointer(&verified);
}

static GPtrArray *list_holders(const char *address, GError **error)
{
    if (address == NULL)
        return ess_certificate_list_own();

    EssCertificate *certificate = ess_certificate_find(address, ESS_USE_ENCRYPT, error);
    if (certificate == NULL)
        return NULL;

    GPtrArray *holders = g_ptr_array_new_with_free_func((GDestroyNotify)ess_certificate_unref);
    g_ptr_array_add(holders, certificate);
    return holders;
}

EssAttributeCertificate *glue_clearances_verify(const GlueProfile *profile, GBytes *file,
                                                const char *address, GError **error)
{
    g_autoptr(GPtrArray) holders = list_holders(address, error);

    return holders != NULL ? verify(profile, file, holders, error) : NULL;
}

/* It is verified at each use, since it may have expired or lost its issuer. `holders` may be NULL.
 */
static void add_attribute_certificate(const GlueProfile *profile, const GlueStore *store,
                                      const GlueRecord *record, const GPtrArray *holders,
                                      GPtrArray *grants)
{
    g_autofree char *text = g_key_file_get_value(store->file, record->group, "file", NULL);
    gsize size = 0;
    guchar *data = g_base64_decode(text != NULL ? text : "", &size);
    g_autoptr(GBytes) file = g_bytes_new_take(data, size);
    g_autoptr(GError) problem = NULL;
    g_autoptr(EssAttributeCertificate) verified =
        holders != NULL ? verify(profile, file, holders, &problem)
                        : glue_clearances_verify(profile, file, record->address, &problem);
    GlueGrant model = {.origin = GLUE_ORIGIN_ATTRIBUTE_CERTIFICATE,
                       .record = record,
                       .locked = store == profile->system};

    if (verified == NULL) {
        add_grant(grants, &model, NULL, problem);
        return;
    }
    model.issuer = (char *)ess_certificate_get_subject(verified->issuer);
    model.not_after = verified->not_after;
    for (guint i = 0; i < verified->clearances->len; i++)
        add_grant(grants, &model, verified->clearances->pdata[i], NULL);
}

/* `holder` is an address, "" for the user, or NULL for someone whose address is not known. */
static EssClearance *dup_from_certificates(const GlueProfile *profile, const char *oid,
                                           const char *holder, const GPtrArray *certificates)
{
    g_autoptr(GPtrArray) grants = g_ptr_array_new_with_free_func(free_grant);
    const GlueStore *const stores[] = {profile->system, profile->user};
    EssClearance *sum = NULL;

    for (guint i = 0; i < certificates->len; i++)
        add_certificate(profile, certificates->pdata[i], grants);
    for (gsize i = 0; holder != NULL && i < G_N_ELEMENTS(stores); i++) {
        const GPtrArray *records = g_hash_table_lookup(stores[i]->attribute_certificates, holder);

        for (guint j = 0; records != NULL && j < records->len; j++)
            add_attribute_certificate(profile, stores[i], records->pdata[j], certificates, grants);
    }

    for (guint i = 0; i < grants->len; i++) {
        const GlueGrant *grant = grants->pdata[i];

        if (grant->problem == NULL &&
            strcmp(ess_clearance_get_policy(grant->clearance), oid) == 0) {
            g_autoptr(EssClearance) so_far = sum;

            sum = ess_clearance_union(so_far, grant->clearance);
        }
    }
    return sum;
}

/* ---- In force ------------------------------------------------------------------------------- */

gboolean glue_profile_dup_clearance(GlueProfile *profile, const char *oid, EssClearance **clearance,
                                    GError **error)
{
    if (!dup_from_settings(profile, oid, NULL, clearance, error))
        return FALSE;
    if (*clearance != NULL)
        return TRUE;
    if (!glue_session_need_nss(profile->session, error))
        return FALSE;

    g_autoptr(GPtrArray) own = ess_certificate_list_own();
    *clearance = dup_from_certificates(profile, oid, "", own);
    return TRUE;
}

gboolean glue_profile_dup_clearance_set_for(GlueProfile *profile, const char *address,
                                            const char *oid, EssClearance **clearance,
                                            GError **error)
{
    g_autofree char *normal = address != NULL ? glue_address_normalize(address) : NULL;

    *clearance = NULL;
    return normal == NULL || dup_from_settings(profile, oid, normal, clearance, error);
}

gboolean glue_profile_dup_clearance_of(GlueProfile *profile, const char *address,
                                       EssCertificate *certificate, const char *oid,
                                       EssClearance **clearance, GError **error)
{
    g_autofree char *normal = address != NULL ? glue_address_normalize(address) : NULL;

    if (!glue_profile_dup_clearance_set_for(profile, address, oid, clearance, error))
        return FALSE;
    if (*clearance != NULL || (address == NULL && certificate == NULL))
        return TRUE;
    if (!glue_session_need_nss(profile->session, error))
        return FALSE;

    g_autoptr(GPtrArray) holders =
        certificate != NULL ? g_ptr_array_new() : list_holders(address, NULL);
    if (certificate != NULL)
        g_ptr_array_add(holders, certificate);
    if (holders != NULL)
        *clearance = dup_from_certificates(profile, oid, normal, holders);
    return TRUE;
}

static void add_store(GlueProfile *profile, const GlueStore *store, GPtrArray *grants)
{
    for (guint i = 0; i < store->records->len; i++) {
        const GlueRecord *record = store->records->pdata[i];

        if (record->kind == GLUE_RECORD_ATTRIBUTE_CERTIFICATE)
            add_attribute_certificate(profile, store, record, NULL, grants);
        if (record->kind != GLUE_RECORD_CLEARANCE)
            continue;

        g_autoptr(GError) problem = NULL;
        g_autoptr(EssClearance) clearance = read_record(profile, store, record, &problem);
        const GlueGrant model = {.origin = store->system ? GLUE_ORIGIN_ADMINISTRATOR
                                                         : GLUE_ORIGIN_SETTINGS,
                                 .record = record,
                                 .locked = store == profile->system};
        EssPolicy *policy = NULL;

        if (problem == NULL && model.locked)
            glue_profile_lookup_policy(profile, record->policy, &policy, &problem);
        add_grant(grants, &model, clearance, problem);
    }
}

GPtrArray *glue_clearances_list(GlueProfile *profile, GError **error)
{
    if (!glue_session_need_nss(profile->session, error))
        return NULL;

    GPtrArray *grants = g_ptr_array_new_with_free_func(free_grant);
    g_autoptr(GPtrArray) own = ess_certificate_list_own();

    add_store(profile, profile->system, grants);
    add_store(profile, profile->user, grants);
    for (guint i = 0; i < own->len; i++)
        add_certificate(profile, own->pdata[i], grants);
    return grants;
}

const char *glue_clearances_get_problem(GlueProfile *profile, const GlueGrant *grant)
{
    if (grant->problem != NULL)
        return grant->problem;

    const char *oid = ess_clearance_get_policy(grant->clearance);
    const char *address = grant->record != NULL ? grant->record->address : NULL;
    gboolean certified = grant->origin >= GLUE_ORIGIN_CERTIFICATE;
    gboolean own_counts = glue_clearances_check_own(profile, oid, address, NULL);
    EssPolicy *policy = NULL;

    if ((certified || !grant->locked) && find_record(profile->system, oid, address) != NULL)
        return _("The administrator's clearance is used instead.");
    if (!certified && !grant->locked && !own_counts)
        return _("Users do not set clearances here.");
    if (certified && own_counts && find_record(profile->user, oid, address) != NULL)
        return _("The clearance in your settings is used instead.");
    if (!glue_profile_lookup_policy(profile, oid, &policy, NULL) || policy == NULL)
        return _("Its policy is not installed, or does not load.");
    return NULL;
}

char *glue_clearances_dup_origin(const GlueGrant *grant)
{
    if (grant->origin == GLUE_ORIGIN_ADMINISTRATOR)
        return g_strdup(_("Set by the administrator"));
    if (grant->origin == GLUE_ORIGIN_SETTINGS)
        return g_strdup(_("From your settings"));
    if (grant->issuer == NULL)
        return g_strdup(_("From an attribute certificate"));

    g_autofree char *issuer = ess_text_clean(grant->issuer);
    if (grant->origin == GLUE_ORIGIN_CERTIFICATE)
        return g_strdup_printf(_("From your certificate, issued by %s"), issuer);

    g_autoptr(GDateTime) end = g_date_time_new_from_unix_utc(grant->not_after);
    g_autofree char *day = end != NULL ? g_date_time_format(end, "%F") : g_strdup("?");
    return g_strdup_printf(_("From an attribute certificate, issued by %s and valid until %s"),
                           issuer, day);
}
