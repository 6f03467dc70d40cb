#include "ui-glue/profile/keys.h"

#include "ui-glue/error.h"
#include "ui-glue/profile/names.h"

#include <string.h>

const GlueKey glue_keys[] = {
    {"unknown-policy", {"deny", "warn"}, N_("Mail whose label's policy is not installed"), FALSE},
    {"unverified-label",
     {"deny", "warn"},
     N_("Mail whose label no verified signer carries"),
     FALSE},
    {"weak-algorithms", {"reject", "accept"}, N_("SHA-1, MD5 and keys under 2048 bits"), FALSE},
    {"receipts", {"auto", "ask", "never"}, N_("When to send a signed receipt"), FALSE},
    {"require-label", {"no", "yes"}, N_("Whether mail must have a label to be sent"), FALSE},
    {"signing-certificate",
     {"v2", "both"},
     N_("Which signingCertificate versions to write"),
     FALSE},
    {"user-policies", {"allow", "deny"}, N_("Whether users' own policies count"), TRUE},
    {"user-clearances", {"allow", "deny"}, N_("Whether users may set clearances"), TRUE},
    {"user-translators", {"allow", "deny"}, N_("Whether users may trust translators"), TRUE},
    {"clearance-issuers", {NULL}, N_("Fingerprints of the only issuers of clearances"), TRUE},
    {NULL, {NULL}, NULL, FALSE},
};

const GlueKey *glue_key_find(const char *name, gboolean system, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (const GlueKey *key = glue_keys; key->name != NULL; key++) {
        if (key->system_only && !system)
            continue;
        if (strcmp(key->name, name) == 0)
            return key;
        g_string_append_printf(known, "%s%s", known->len > 0 ? ", " : "", key->name);
    }
    glue_fail(error, GLUE_ERROR_USAGE, _("There is no setting “%s”. The settings are: %s."), name,
              known->str);
    return NULL;
}

static char *normalize_fingerprints(const char *value, GError **error)
{
    g_auto(GStrv) items = g_strsplit_set(value, ";,", -1);
    g_autoptr(GString) list = g_string_new(NULL);

    for (gsize i = 0; items[i] != NULL; i++) {
        g_autofree char *fingerprint = glue_fingerprint_normalize(g_strstrip(items[i]));

        if (fingerprint != NULL) {
            g_string_append_printf(list, "%s%s", list->len > 0 ? ";" : "", fingerprint);
        } else if (*items[i] != '\0') {
            glue_fail(error, GLUE_ERROR_USAGE, _("“%s” is not a SHA-256 fingerprint."), items[i]);
            return NULL;
        }
    }
    return g_strdup(list->str);
}

char *glue_key_normalize(const GlueKey *key, const char *value, GError **error)
{
    if (key->choices[0] == NULL)
        return normalize_fingerprints(value, error);

    g_autofree char *bare = g_strstrip(g_ascii_strdown(value, -1));
    if (g_strv_contains(key->choices, bare))
        return g_steal_pointer(&bare);

    g_autofree char *choices = g_strjoinv(", ", (char **)key->choices);
    glue_fail(error, GLUE_ERROR_USAGE, _("“%s” is not a value of %s. The values are: %s."), value,
              key->name, choices);
    return NULL;
}
