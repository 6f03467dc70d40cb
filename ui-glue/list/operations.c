/* The operation list.expand. docs/host/list.md describes it. */
#include "ui-glue/list/agent.h"
#include "ui-glue/list/alert.h"
#include "ui-glue/list/roster.h"

#include <string.h>

static gboolean check_address(const char *address, GError **error)
{
    g_autofree char *shown = ess_text_clean(address);

    return glue_roster_is_address(address) ||
           glue_fail(error, GLUE_ERROR_USAGE, _("“%s” is not a plain mail address."), shown);
}

/* `names` stays NULL unless the policy has some. */
static gboolean parse_receipt_policy(const char *text, EssMlReceiptPolicy *policy,
                                     GPtrArray **names, GError **error)
{
    if (text == NULL || strcmp(text, "none") == 0) {
        *policy = text == NULL ? ESS_ML_POLICY_MISSING : ESS_ML_POLICY_NONE;
        return TRUE;
    }

    gboolean instead = g_str_has_prefix(text, "instead-of=");
    g_auto(GStrv) addresses = instead || g_str_has_prefix(text, "in-addition-to=")
                                  ? g_strsplit(strchr(text, '=') + 1, ",", 0)
                                  : NULL;
    if (addresses == NULL || addresses[0] == NULL)
        return glue_fail(error, GLUE_ERROR_USAGE,
                         _("A receipt policy is none, instead-of=ADDRESS,… or "
                           "in-addition-to=ADDRESS,…"));
    for (char **address = addresses; *address != NULL; address++) {
        if (!check_address(g_strstrip(*address), error))
            return FALSE;
        if (!g_str_is_ascii(*address))
            return glue_fail(error, GLUE_ERROR_USAGE,
                             _("Receipts can go only to addresses in ASCII."));
    }
    *policy = instead ? ESS_ML_POLICY_INSTEAD_OF : ESS_ML_POLICY_IN_ADDITION_TO;
    *names = ess_names_list_new((const char *const *)addresses);
    return TRUE;
}

static GBytes *run_list(GlueCall *call, const char *address, GlueOutcome *outcome, GError **error)
{
    const char *members_path = glue_call_need_string(call, "members", error);
    const char *posters_path = glue_json_get_string(call->arguments, "posters");
    GlueList list = {.address = address};
    g_autoptr(GPtrArray) names = NULL;
    g_autoptr(GPtrArray) posters = NULL;

    if (members_path == NULL ||
        !parse_receipt_policy(glue_json_get_string(call->arguments, "receipt_policy"),
                              &list.receipt_policy, &names, error))
        return NULL;

    g_autoptr(GPtrArray) members = glue_roster_read(members_path, outcome->complaints, error);
    if (members != NULL && posters_path != NULL)
        posters = glue_roster_read(posters_path, outcome->complaints, error);
    if (members == NULL || (posters_path != NULL && posters == NULL))
        return NULL;
    list.members = members;
    list.posters = posters;
    list.receipt_names = names;
    return glue_list_expand(call->session, &list, call->data, outcome, error);
}

static void set_sentences(JsonObject *object, const char *name, const GPtrArray *sentences)
{
    JsonArray *array = glue_json_add_array(object, name);

    for (guint i = 0; i < sentences->len; i++) {
        g_autofree char *clean = ess_text_clean(sentences->pdata[i]);

        json_array_add_string_element(array, clean);
    }
}

static gboolean expand(GlueCall *call, GError **error)
{
    const char *address = glue_call_need_string(call, "as", error);
    const char *given_owner = glue_json_get_string(call->arguments, "owner");

    if (address == NULL || !check_address(address, error))
        return FALSE;

    g_autofree char *owner =
        given_owner != NULL ? g_strdup(given_owner) : g_strconcat("owner-", address, NULL);
    if (!check_address(owner, error))
        return FALSE;

    g_autoptr(JsonArray) recipients = json_array_new();
    g_autoptr(GPtrArray) complaints = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    GlueOutcome outcome = {recipients, json_array_new(), complaints, notes, NULL};

    call->output = run_list(call, address, &outcome, error);

    JsonObject *reply = call->output != NULL ? call->result : call->details;
    g_autofree char *alert = outcome.alert;
    glue_json_set_string(reply, "owner", owner);
    json_object_set_array_member(reply, "skipped", outcome.skipped);
    set_sentences(reply, "complaints", complaints);
    set_sentences(reply, "notes", notes);
    glue_json_take_string(reply, "alert",
                          alert != NULL ? glue_alert_compose(address, owner, alert) : NULL);
    if (call->output != NULL)
        json_object_set_array_member(reply, "recipients", g_steal_pointer(&recipients));
    return call->output != NULL;
}

const GlueOperation glue_list_operations[] = {
    {"list.expand", expand, GLUE_NEEDS_NOTHING},
    {0},
};
