/* Starting NSS, for programs that own their process. */
#include "nss-ess/cms/nss-types.h"
#include "nss-ess/error.h"

#include <nss.h>

static char *database_password;

static char *give_password(PK11SlotInfo *slot G_GNUC_UNUSED, PRBool retry, void *data G_GNUC_UNUSED)
{
    return retry || database_password == NULL ? NULL : PORT_Strdup(database_password);
}

static gboolean log_in(const char *password, GError **error)
{
    g_autoptr(PK11SlotInfo) slot = PK11_GetInternalKeySlot();

    if (password == NULL || slot == NULL || !PK11_NeedLogin(slot) ||
        PK11_CheckUserPassword(slot, password) == SECSuccess)
        return TRUE;
    return ess_fail(error, ESS_ERROR_NSS,
                    _("The password does not open the key database. Give the profile's primary "
                      "password."));
}

gboolean ess_database_open(const char *directory, const char *password, GError **error)
{
    if (directory == NULL)
        return NSS_NoDB_Init(NULL) == SECSuccess || ess_fail_nss(error, _("NSS cannot start."));

    g_autofree char *location = g_strconcat("sql:", directory, NULL);

    if (NSS_Initialize(location, "", "", SECMOD_DB, NSS_INIT_READONLY) != SECSuccess) {
        g_autofree char *shown = g_filename_display_name(directory);
        g_autofree char *text = g_strdup_printf(
            _("Cannot open a certificate database in %s. Name a folder that holds cert9.db and "
              "key4.db."),
            shown);
        return ess_fail_nss(error, text);
    }
    database_password = g_strdup(password);
    PK11_SetPasswordFunc(give_password);
    if (log_in(password, error))
        return TRUE;
    ess_database_close();
    return FALSE;
}

void ess_database_close(void)
{
    if (database_password != NULL)
        explicit_bzero(database_password, strlen(database_password));
    g_clear_pointer(&database_password, g_free);
    NSS_Shutdown();
}

gboolean ess_database_is_locked(void)
{
    g_autoptr(PK11SlotInfo) slot = PK11_GetInternalKeySlot();

    return slot != NULL && PK11_NeedLogin(slot) && !PK11_IsLoggedIn(slot, NULL);
}
