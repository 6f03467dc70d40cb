/* profile.doctor: what is wrong with a set-up. It changes nothing. */
#include "ui-glue/profile/doctor.h"

#include "ui-glue/profile/clearances.h"
#include "ui-glue/profile/operations.h"
#include "ui-glue/profile/policies.h"
#include "ui-glue/receipts/ledger.h"

#include <string.h>

void glue_doctor_report(GlueCall *call, const char *check, GlueFindingStatus status,
                        const char *advice, const char *format, ...)
{
    static const char *const statuses[] = {[GLUE_FINDING_OK] = "ok",
                                           [GLUE_FINDING_WARNING] = "warning",
                                           [GLUE_FINDING_PROBLEM] = "problem"};
    JsonObject *finding = glue_json_append_object(glue_json_get_array(call->result, "findings"));
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    glue_json_set_string(finding, "check", check);
    glue_json_set_string(finding, "status", statuses[status]);
    glue_json_take_string(finding, "text", ess_text_clean(text));
    glue_json_set_string(finding, "advice", advice);
    if (status == GLUE_FINDING_PROBLEM)
        json_object_set_boolean_member(call->result, "healthy", FALSE);
}

static void check_policies(GlueCall *call, GlueProfile *profile)
{
    g_autoptr(GHashTable) told = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    if (profile->policy_files->len == 0)
        glue_doctor_report(call, "policy", GLUE_FINDING_PROBLEM,
                           _("Add your organisation's policy in the settings, or with “essmail "
                             "policy add”."),
                           _("No policy is installed, so no label can be read or written."));

    for (guint i = 0; i < profile->policy_files->len; i++) {
        GluePolicyFile *file = profile->policy_files->pdata[i];
        g_autoptr(GError) problem = NULL;
        const EssPolicy *policy = glue_policies_check_file(profile, file, &problem);

        if (policy != NULL)
            glue_doctor_report(call, "policy", GLUE_FINDING_OK, NULL, _("The policy “%s” loads."),
                               ess_policy_get_name(policy));
        else if (problem->code == GLUE_ERROR_LOCKED)
            glue_doctor_report(call, "policy", GLUE_FINDING_WARNING, problem->message,
                               _("The policy file “%s” is not used."), file->path);
        else if (g_hash_table_add(told, g_strdup(problem->message)))
            glue_doctor_report(call, "policy", GLUE_FINDING_PROBLEM, NULL, "%s", problem->message);
    }
}

static void check_clearances(GlueCall *call, GlueProfile *profile)
{
    g_autoptr(GPtrArray) grants = glue_clearances_list(profile, NULL);
    g_autoptr(GPtrArray) policies = glue_profile_list_policies(profile);

    for (guint i = 0; grants != NULL && i < grants->len; i++) {
        const GlueGrant *grant = grants->pdata[i];
        g_autofree char *origin = glue_clearances_dup_origin(grant);
        gboolean certified = grant->origin >= GLUE_ORIGIN_CERTIFICATE;

        if (grant->problem != NULL)
            glue_doctor_report(call, "clearance",
                               certified ? GLUE_FINDING_WARNING : GLUE_FINDING_PROBLEM, origin,
                               _("A clearance is not in force. %s"), grant->problem);
    }

    for (guint i = 0; !profile->user->system && i < policies->len; i++) {
        const EssPolicy *policy = policies->pdata[i];
        g_autoptr(EssClearance) clearance = NULL;

        glue_profile_dup_clearance(profile, ess_policy_get_oid(policy), &clearance, NULL);
        if (clearance != NULL)
            glue_doctor_report(call, "clearance", GLUE_FINDING_OK, NULL,
                               _("You have a clearance under “%s”."), ess_policy_get_name(policy));
        else
            glue_doctor_report(call, "clearance", GLUE_FINDING_WARNING,
                               _("Set one in the settings, or with “essmail clearance set”."),
                               _("You have no clearance under “%s”, so mail with its labels is "
                                 "withheld."),
                               ess_policy_get_name(policy));
    }
}

/* A certificate that fails is only a warning if another does its job: old ones open old mail. */
static void check_keys(GlueCall *call)
{
    g_autoptr(GPtrArray) own = ess_certificate_list_own();
    g_autoptr(GPtrArray) unusable = g_ptr_array_new_with_free_func(g_free);
    gboolean signs = FALSE;
    gboolean decrypts = FALSE;

    for (guint i = 0; i < own->len; i++) {
        const char *subject = ess_certificate_get_subject(own->pdata[i]);
        g_autoptr(GError) problem = NULL;
        gboolean for_signing = ess_certificate_validate(own->pdata[i], ESS_USE_SIGN, &problem);
        gboolean for_encryption = ess_certificate_validate(own->pdata[i], ESS_USE_ENCRYPT, NULL);

        if (for_signing)
            glue_doctor_report(call, "signing-key", GLUE_FINDING_OK, NULL,
                               _("You can sign as “%s”."), subject);
        else if (!for_encryption)
            g_ptr_array_add(
                unusable,
                g_strdup_printf(_("Your certificate “%s”, issued by “%s”, cannot be used. %s"),
                                subject, ess_certificate_get_issuer(own->pdata[i]),
                                problem->message));
        signs |= for_signing;
        decrypts |= for_encryption;
    }

    for (guint i = 0; i < unusable->len; i++)
        glue_doctor_report(
            call, "certificate", signs ? GLUE_FINDING_WARNING : GLUE_FINDING_PROBLEM,
            _("Renew it if it is out of date. If its CA is not trusted, import the CA "
              "in Thunderbird's certificate manager and trust it for mail."),
            "%s", (const char *)unusable->pdata[i]);

    const char *advice = _("Import your certificate and key (a .p12 file) in Thunderbird's account "
                           "settings, under End-To-End Encryption.");
    if (!signs)
        glue_doctor_report(call, "signing-key", GLUE_FINDING_PROBLEM, own->len == 0 ? advice : NULL,
                           _("You have no signing key that can be used, so you can send neither "
                             "labels nor signed receipts."));
    else if (!decrypts)
        glue_doctor_report(call, "encryption-key", GLUE_FINDING_WARNING, advice,
                           _("You have no encryption key that can be used, so you can neither send "
                             "nor receive encrypted mail."));
}

static void check_ledger(GlueCall *call)
{
    g_autoptr(GError) problem = NULL;
    g_autoptr(GlueLedger) ledger = glue_ledger_open(call->session, GLUE_LEDGER_READ, &problem);

    if (ledger != NULL && glue_ledger_check(ledger, &problem))
        glue_doctor_report(call, "ledger", GLUE_FINDING_OK, NULL,
                           _("The receipt ledger is sound."));
    else
        glue_doctor_report(call, "ledger", GLUE_FINDING_PROBLEM, NULL, "%s", problem->message);
}

gboolean glue_doctor(GlueCall *call, G_GNUC_UNUSED GError **error)
{
    g_autoptr(GError) settings_problem = NULL;
    g_autoptr(GError) database_problem = NULL;
    GlueProfile *profile = glue_profile_get(call->session, &settings_problem);
    gboolean has_database = glue_session_need_nss(call->session, &database_problem);

    glue_json_set_string(call->result, "profile", glue_session_get_profile_folder(call->session));
    json_object_set_boolean_member(call->result, "healthy", TRUE);
    glue_json_add_array(call->result, "findings");

    if (profile == NULL) {
        glue_doctor_report(call, "settings", GLUE_FINDING_PROBLEM,
                           _("Until then, labelled mail is withheld."), "%s",
                           settings_problem->message);
    } else {
        glue_doctor_report(call, "settings", GLUE_FINDING_OK, NULL, _("The settings in “%s” load."),
                           glue_session_get_folder(call->session));
        check_policies(call, profile);
    }
    if (!has_database)
        glue_doctor_report(call, "database", GLUE_FINDING_PROBLEM, NULL, "%s",
                           database_problem->message);
    if (has_database && profile != NULL)
        check_clearances(call, profile);
    if (glue_session_is_system(call->session))
        return TRUE;

    if (has_database)
        check_keys(call);
    check_ledger(call);
    glue_doctor_check_add_on(call);
    return TRUE;
}
