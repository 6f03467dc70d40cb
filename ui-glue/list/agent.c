#include "ui-glue/list/agent.h"

#include "ui-glue/list/alert.h"
#include "ui-glue/list/holder.h"
#include "ui-glue/read/explain.h"

typedef struct {
    const GlueList *list;
    GlueOutcome *outcome;
    GlueProfile *profile;
    EssCertificate *signer;
    EssMessage *message;
    GlueVerdict *verdict; /* For the list itself. */
    EssExpansion *expansion;
    EssDirectory *directory; /* NULL if the members' certificates play no part. */
} Agent;

static void agent_clear(Agent *agent)
{
    g_clear_pointer(&agent->expansion, ess_expansion_free);
    g_clear_pointer(&agent->directory, ess_directory_free);
    g_clear_pointer(&agent->verdict, glue_verdict_free);
    g_clear_pointer(&agent->message, ess_message_free);
    g_clear_pointer(&agent->signer, ess_certificate_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Agent, agent_clear)

/* A fault of the set-up is GLUE_ERROR_PROFILE, so that the mail waits until it is mended. */
static gboolean prepare(Agent *agent, EssmailSession *session, GError **error)
{
    g_autoptr(GError) cause = NULL;

    if (glue_session_need_nss(session, &cause))
        agent->profile = glue_profile_get(session, &cause);
    if (agent->profile != NULL && ess_database_is_locked())
        return glue_fail(error, GLUE_ERROR_PROFILE,
                         _("The list's key needs a password. Give it with --password-file."));
    if (agent->profile != NULL)
        agent->signer = ess_certificate_find(agent->list->address, ESS_USE_SIGN, &cause);
    return agent->signer != NULL || glue_fail(error, GLUE_ERROR_PROFILE, "%s", cause->message);
}

/* ---- The message ---------------------------------------------------------------------------- */

/* A finding's detail may quote a label from inside the envelope, so only its reason is given. */
static gboolean fail_for(const GlueFinding *refusal, GError **error)
{
    if (refusal->reason == GLUE_REASON_ERROR)
        return glue_fail(error, GLUE_ERROR_PROFILE, "%s", refusal->detail);
    return glue_fail(error, GLUE_ERROR_REFUSED,
                     _("The list may not distribute mail with this security label (%s). "
                       "Ask its administrator."),
                     glue_reason_name(refusal->reason));
}

static gboolean is_permitted(const Agent *agent)
{
    const GPtrArray *posters = agent->list->posters;

    for (guint i = 0; posters != NULL && i < posters->len; i++) {
        if (ess_expansion_is_posted_by(agent->expansion, posters->pdata[i]))
            return TRUE;
    }
    return posters == NULL;
}

static gboolean start_expansion(Agent *agent, gboolean accept_weak, GError **error)
{
    const GlueFinding *refusal = glue_verdict_find_refusal(agent->verdict);
    g_autoptr(GError) cause = NULL;

    /* An outer label has stopped the reading. Other causes are named better below. */
    if (ess_message_is_shut(agent->message) && refusal->reason != GLUE_REASON_LABEL_UNVERIFIED &&
        refusal->reason != GLUE_REASON_HISTORY_DIFFERS)
        return fail_for(refusal, error);

    agent->expansion = ess_expansion_new(agent->message, agent->signer, accept_weak, &cause);
    if (agent->expansion != NULL)
        return refusal == NULL || fail_for(refusal, error);
    if (cause->code == ESS_ERROR_REFUSED || cause->code == ESS_ERROR_LIMIT)
        agent->outcome->alert =
            g_strdup_printf(_("The list has stopped a message. %s"), cause->message);
    g_propagate_error(error, g_steal_pointer(&cause));
    return FALSE;
}

static gboolean admit(Agent *agent, GBytes *input, GError **error)
{
    GlueHolder holder = {agent->profile, agent->list->address, agent->signer, TRUE};
    GlueReader reader = glue_holder_as_reader(&holder);
    g_autoptr(EssReadOptions) options = ess_read_options_new(ESS_READ_KEEP_LAYERS);

    ess_read_options_set_decrypt_func(options, glue_may_decrypt, &reader);
    agent->message = ess_message_read(input, options);
    agent->verdict = glue_decide(agent->message, &reader);
    if (!start_expansion(agent, reader.settings.accept_weak, error))
        return FALSE;
    if (!is_permitted(agent))
        return glue_fail(error, GLUE_ERROR_REFUSED,
                         _("This list takes only mail that a permitted poster has signed."));
    if (glue_profile_get_settings(agent->profile)->require_label &&
        agent->verdict->labels->len == 0)
        return glue_fail(error, GLUE_ERROR_REFUSED,
                         _("This list takes only mail with a security label."));
    return TRUE;
}

/* ---- The members ---------------------------------------------------------------------------- */

static void skip(Agent *agent, const char *address, const char *reason, const char *text)
{
    JsonObject *entry = glue_json_append_object(agent->outcome->skipped);

    glue_json_set_string(entry, "address", address);
    glue_json_set_string(entry, "reason", reason);
    glue_json_take_string(entry, "text", ess_text_clean(text));
}

static gboolean is_labelled(const Agent *agent)
{
    return glue_verdict_get_label(agent->verdict) != NULL;
}

/* Returns FALSE only for a fault that must hold the message back from everyone. */
static gboolean consider(Agent *agent, const char *address, GError **error)
{
    gboolean encrypted = ess_message_is_encrypted(agent->message);
    GlueHolder holder = {agent->profile, address, NULL, FALSE};
    GlueReader reader = glue_holder_as_reader(&holder);
    g_autoptr(GError) cause = NULL;

    if (agent->directory != NULL)
        holder.certificate = ess_directory_get_certificate(agent->directory, address, &cause);
    if (encrypted && holder.certificate == NULL) {
        skip(agent, address, "certificate", cause->message);
        return TRUE;
    }

    g_autoptr(GlueVerdict) verdict = glue_decide(agent->message, &reader);
    const GlueFinding *refusal = glue_verdict_find_refusal(verdict);
    if (refusal != NULL && refusal->reason == GLUE_REASON_ERROR)
        return fail_for(refusal, error);
    if (refusal != NULL)
        skip(agent, address, glue_reason_name(refusal->reason),
             _("The member is not known to be cleared for the label."));
    else if (encrypted && !ess_expansion_add_member(agent->expansion, holder.certificate, &cause))
        skip(agent, address, "certificate", cause->message);
    else
        json_array_add_string_element(agent->outcome->recipients, address);
    return TRUE;
}

static GBytes *distribute(Agent *agent, GError **error)
{
    const GlueList *list = agent->list;

    if (ess_message_is_encrypted(agent->message) || is_labelled(agent))
        agent->directory = ess_directory_new(list->members);
    for (guint i = 0; i < list->members->len; i++) {
        if (!consider(agent, list->members->pdata[i], error))
            return NULL;
    }
    if (json_array_get_length(agent->outcome->recipients) == 0) {
        glue_fail(error, GLUE_ERROR_REFUSED,
                  _("No member of the list can be given this message. Ask its administrator."));
        return NULL;
    }

    g_autoptr(GError) cause = NULL;
    GBytes *mail = ess_expansion_dup_mail(agent->expansion, list->address, list->receipt_policy,
                                          list->receipt_names, &cause);
    if (g_error_matches(cause, ESS_ERROR, ESS_ERROR_CERTIFICATE))
        glue_fail(error, GLUE_ERROR_PROFILE, "%s", cause->message);
    else if (cause != NULL)
        g_propagate_error(error, g_steal_pointer(&cause));
    return mail;
}

/* ---- Failing -------------------------------------------------------------------------------- */

/*
 * Whether the sender could learn from this error that altered ciphertext decrypted. A signature
 * that verifies inside the envelope shows that nothing was altered.
 */
static gboolean would_tell_too_much(const Agent *agent, const GError *error)
{
    if (g_error_matches(error, ESS_ERROR, ESS_ERROR_CANNOT_DECRYPT))
        return TRUE;
    return agent->expansion != NULL && ess_message_is_encrypted(agent->message) &&
           agent->verdict->author == NULL &&
           !g_error_matches(error, GLUE_ERROR, GLUE_ERROR_PROFILE) &&
           !g_error_matches(error, ESS_ERROR, ESS_ERROR_NSS);
}

GBytes *glue_list_expand(EssmailSession *session, const GlueList *list, GBytes *input,
                         GlueOutcome *outcome, GError **error)
{
    g_auto(Agent) agent = {.list = list, .outcome = outcome};
    g_autoptr(GError) cause = NULL;
    GBytes *mail = prepare(&agent, session, &cause) && admit(&agent, input, &cause)
                       ? distribute(&agent, &cause)
                       : NULL;

    if (mail != NULL)
        return mail;
    g_ptr_array_add(outcome->notes, g_strdup_printf(_("Not distributed. %s"), cause->message));
    if (!would_tell_too_much(&agent, cause)) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return NULL;
    }

    outcome->alert = glue_alert_count_failure(session, list->address);
    if (outcome->alert != NULL)
        g_ptr_array_add(outcome->notes, g_strdup(outcome->alert));
    g_set_error_literal(error, ESS_ERROR, ESS_ERROR_CANNOT_DECRYPT,
                        _("The list cannot decrypt this message, or cannot accept what is inside. "
                          "Sign it, encrypt it to the list's certificate and send it again, or ask "
                          "the list's administrator."));
    return NULL;
}
