#include "nss-ess/policy/formats.h"

#include "nss-ess/i18n.h"

typedef struct {
    const char *root;
    const char *identifier; /* The child that has the next two attributes. */
    const char *oid;
    const char *name;
    gboolean (*read)(EssPolicy *policy, const XmlElement *root, GError **error);
} Format;

static const Format formats[] = {
    {"SPIF", "securityPolicyId", "id", "name", spif_read},
    {"securityLabel", "securityPolicyIdentifier", "value", "label", trustedbird_read},
};

static const Format *find_format(const XmlElement *root, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (g_str_equal(root->name, formats[i].root))
            return &formats[i];
    }
    xml_fail(root, error,
             _("<%s> does not start a policy. An Open XML SPIF starts with <SPIF>, and a "
               "Trustedbird policy with <securityLabel>."),
             root->name);
    return NULL;
}

/* A policy with only its OID and name. */
static EssPolicy *read_identity(const Format *format, const XmlElement *root, GError **error)
{
    const XmlElement *identifier = xml_child(root, format->identifier);

    if (identifier == NULL) {
        xml_fail(root, error, _("<%s> needs a <%s> inside it."), root->name, format->identifier);
        return NULL;
    }

    const XmlElement *second = xml_find(identifier->next, format->identifier);
    if (second != NULL) {
        xml_fail(second, error, _("<%s> may appear only once."), second->name);
        return NULL;
    }

    g_autofree char *oid = xml_read_oid(identifier, format->oid, error);
    g_autofree char *name = oid != NULL ? xml_read_name(identifier, format->name, error) : NULL;
    return name != NULL ? policy_new(oid, name) : NULL;
}

gboolean ess_policy_peek(GBytes *xml, char **oid, char **name, GError **error)
{
    g_return_val_if_fail(xml != NULL, FALSE);

    const char *const identifiers[] = {formats[0].identifier, formats[1].identifier, NULL};
    g_autoptr(XmlElement) root = xml_parse(xml, identifiers, ESS_ERROR_POLICY, error);
    const Format *format = root != NULL ? find_format(root, error) : NULL;
    g_autoptr(EssPolicy) policy = format != NULL ? read_identity(format, root, error) : NULL;

    if (policy == NULL)
        return FALSE;
    if (oid != NULL)
        *oid = g_strdup(policy->oid);
    if (name != NULL)
        *name = g_strdup(policy->name);
    return TRUE;
}

EssPolicy *ess_policy_parse(GBytes *xml, GError **error)
{
    g_return_val_if_fail(xml != NULL, NULL);

    g_autoptr(XmlElement) root = xml_parse(xml, NULL, ESS_ERROR_POLICY, error);
    const Format *format = root != NULL ? find_format(root, error) : NULL;
    g_autoptr(EssPolicy) policy = format != NULL ? read_identity(format, root, error) : NULL;

    if (policy == NULL || !format->read(policy, root, error))
        return NULL;
    if (policy->classes->len == 0) {
        xml_fail(root, error, _("The policy defines no class. It needs at least one."));
        return NULL;
    }
    policy_finish(policy);
    return g_steal_pointer(&policy);
}
