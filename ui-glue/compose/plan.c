#include "ui-glue/compose/plan.h"

#include "ui-glue/compose/compose.h"

gboolean glue_addresses_have(char *const *addresses, const char *address)
{
    for (gsize i = 0; addresses[i] != NULL; i++) {
        if (g_ascii_strcasecmp(addresses[i], address) == 0)
            return TRUE;
    }
    return FALSE;
}

/* The addresses of the argument `name` that are not in `seen` yet. They also join `all`. */
static GStrv dup_new_addresses(const GlueSendPlan *plan, const char *name, GHashTable *seen,
                               GStrvBuilder *all, const char *leave_out)
{
    g_auto(GStrv) addresses = glue_json_dup_strv(plan->arguments, name);
    g_autoptr(GStrvBuilder) fresh = g_strv_builder_new();

    for (gsize i = 0; addresses[i] != NULL; i++) {
        if (!g_hash_table_add(seen, g_ascii_strdown(addresses[i], -1)))
            continue;
        g_strv_builder_add(all, addresses[i]);
        if (g_ascii_strcasecmp(addresses[i], leave_out) != 0)
            g_strv_builder_add(fresh, addresses[i]);
    }
    return g_strv_builder_end(fresh);
}

static gboolean read_recipients(GlueSendPlan *plan, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();

    plan->visible = dup_new_addresses(plan, "to", seen, all, "");
    plan->blind = dup_new_addresses(plan, "bcc", seen, all, plan->from);
    plan->recipients = g_strv_builder_end(all);
    return g_hash_table_size(seen) <= ESS_MAX_RECIPIENTS ||
           glue_fail(error, GLUE_ERROR_LIMIT, _("The message has more than %d recipients."),
                     ESS_MAX_RECIPIENTS);
}

static gboolean read_label(GlueSendPlan *plan, const char *name, GlueChoice **label, GError **error)
{
    JsonObject *json = glue_json_get_object(plan->options, name);

    if (json != NULL)
        *label = glue_choice_from_json(plan->session, json, error);
    return json == NULL || *label != NULL;
}

static gboolean read_equivalents(GlueSendPlan *plan, GError **error)
{
    g_auto(GStrv) targets = glue_json_dup_strv(plan->options, "equivalents");

    if (targets[0] != NULL && plan->label == NULL)
        return glue_fail(error, GLUE_ERROR_USAGE, _("An equivalent label needs a label."));
    for (gsize i = 0; targets[i] != NULL; i++) {
        GlueChoice *label = glue_choice_translate(plan->session, plan->label, targets[i], error);

        if (label == NULL)
            return FALSE;
        if (glue_choice_list_has(plan->equivalents, label->label))
            glue_choice_free(label);
        else
            g_ptr_array_add(plan->equivalents, label);
    }
    return TRUE;
}

/* An rfc822Name is ASCII. */
static gboolean check_addresses(char *const *addresses, GError **error)
{
    for (gsize i = 0; addresses[i] != NULL; i++) {
        if (!g_regex_match_simple("^[[:graph:]]+@[[:graph:]]+$", addresses[i],
                                  G_REGEX_RAW | G_REGEX_DOLLAR_ENDONLY, 0) ||
            !g_str_is_ascii(addresses[i]) || strpbrk(addresses[i], "<>,;%!|`$?") != NULL)
            return glue_fail(error, GLUE_ERROR_USAGE,
                             _("“%s” cannot be named in a receipt request. Give a plain address, "
                               "such as name@example.org."),
                             addresses[i]);
    }
    return TRUE;
}

static gboolean read_receipts(GlueSendPlan *plan, GError **error)
{
    JsonObject *request = glue_json_get_object(plan->options, "receipts");
    const char *from = glue_json_get_string(request, "from");

    plan->requests_receipts = request != NULL;
    plan->receipt_list = glue_json_dup_strv(g_strcmp0(from, "list") == 0 ? request : NULL, "list");
    plan->receipts_to = glue_json_dup_strv(request, "to");
    if (request == NULL)
        return TRUE;

    if (g_strcmp0(from, "all") == 0)
        plan->receipts_from = ESS_RECEIPTS_FROM_ALL;
    else if (g_strcmp0(from, "first-tier") == 0)
        plan->receipts_from = ESS_RECEIPTS_FROM_FIRST_TIER;
    else if (plan->receipt_list[0] != NULL)
        plan->receipts_from = ESS_RECEIPTS_FROM_LIST;
    else
        return glue_fail(error, GLUE_ERROR_USAGE, _("Choose who is to send a signed receipt."));

    if (plan->receipts_to[0] == NULL) {
        g_strfreev(plan->receipts_to);
        plan->receipts_to = g_new0(char *, 2);
        plan->receipts_to[0] = g_strdup(plan->from);
    }
    if (g_strv_length(plan->receipts_to) > ESS_MAX_RECEIPTS_TO)
        return glue_fail(error, GLUE_ERROR_USAGE, _("Receipts can go to at most %d addresses."),
                         ESS_MAX_RECEIPTS_TO);
    return check_addresses(plan->receipt_list, error) && check_addresses(plan->receipts_to, error);
}

GlueSendPlan *glue_send_plan_new(GlueCall *call, GError **error)
{
    g_autoptr(GlueSendPlan) plan = g_new0(GlueSendPlan, 1);

    plan->session = call->session;
    plan->arguments = call->arguments;
    plan->options = glue_compose_get_options(call);
    plan->equivalents = glue_choice_list_new();
    plan->inherited = glue_choice_list_new();
    plan->triple_wrap = glue_json_get_boolean(plan->options, "triple_wrap");
    plan->encrypt = plan->triple_wrap || glue_json_get_boolean(plan->options, "encrypt");
    plan->from = glue_call_need_string(call, "from", error);

    if (plan->from == NULL || !read_recipients(plan, error) ||
        !read_label(plan, "label", &plan->label, error) ||
        !read_label(plan, "outer_label", &plan->outer_label, error) ||
        !glue_choice_list_read(plan->session, plan->inherited, plan->options, "inherited", error) ||
        !read_equivalents(plan, error) || !read_receipts(plan, error))
        return NULL;
    if (plan->outer_label != NULL && !plan->triple_wrap) {
        glue_fail(error, GLUE_ERROR_USAGE, _("An outer label needs triple wrapping."));
        return NULL;
    }
    return g_steal_pointer(&plan);
}

void glue_send_plan_free(GlueSendPlan *plan)
{
    if (plan == NULL)
        return;
    g_strfreev(plan->visible);
    g_strfreev(plan->blind);
    g_strfreev(plan->recipients);
    glue_choice_free(plan->label);
    glue_choice_free(plan->outer_label);
    g_ptr_array_unref(plan->equivalents);
    g_ptr_array_unref(plan->inherited);
    g_strfreev(plan->receipt_list);
    g_strfreev(plan->receipts_to);
    g_free(plan);
}

gboolean glue_options_need_sealing(JsonObject *options)
{
    return glue_json_get_object(options, "label") != NULL ||
           glue_json_get_object(options, "receipts") != NULL ||
           glue_json_get_boolean(options, "triple_wrap") ||
           glue_json_get_boolean(options, "signing_certificate_v1");
}

gboolean glue_send_plan_is_sensitive(const GlueSendPlan *plan)
{
    gboolean is_sensitive = glue_choice_is_sensitive(plan->label);

    for (guint i = 0; i < plan->inherited->len; i++)
        is_sensitive = is_sensitive || glue_choice_is_sensitive(plan->inherited->pdata[i]);
    return is_sensitive;
}
