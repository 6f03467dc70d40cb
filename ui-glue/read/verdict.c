/* The verdict on a whole message: its layers, its author and its parts. */
#include "ui-glue/read/verdict.h"

static void finding_free(gpointer data)
{
    GlueFinding *finding = data;

    g_free(finding->detail);
    g_free(finding);
}

static void label_free(gpointer data)
{
    GlueLabel *label = data;

    ess_label_unref(label->original);
    ess_label_unref(label->label);
    g_clear_pointer(&label->policy, ess_policy_unref);
    g_clear_pointer(&label->translator, ess_certificate_unref);
    g_free(label);
}

GlueVerdict *glue_verdict_new(void)
{
    GlueVerdict *verdict = g_new0(GlueVerdict, 1);

    verdict->findings = g_ptr_array_new_with_free_func(finding_free);
    verdict->labels = g_ptr_array_new_with_free_func(label_free);
    verdict->parts = g_ptr_array_new_with_free_func((GDestroyNotify)glue_verdict_free);
    return verdict;
}

void glue_verdict_free(GlueVerdict *verdict)
{
    if (verdict == NULL)
        return;
    g_ptr_array_unref(verdict->findings);
    g_ptr_array_unref(verdict->labels);
    g_ptr_array_unref(verdict->parts);
    g_clear_pointer(&verdict->offer.certificate, ess_certificate_unref);
    g_free(verdict->offer.from_oid);
    g_free(verdict->offer.to_oid);
    g_free(verdict->author_address);
    g_free(verdict);
}

/* One finding for each reason: the first of the most severe. */
void glue_verdict_add_finding(GlueVerdict *verdict, GlueReason reason, GlueAccess access,
                              const char *detail)
{
    GlueFinding *finding = NULL;

    verdict->access = MAX(verdict->access, access);
    for (guint i = 0; i < verdict->findings->len && finding == NULL; i++) {
        if (((GlueFinding *)verdict->findings->pdata[i])->reason == reason)
            finding = verdict->findings->pdata[i];
    }
    if (finding == NULL) {
        finding = g_new0(GlueFinding, 1);
        g_ptr_array_add(verdict->findings, finding);
    } else if (finding->access >= access) {
        return;
    }
    g_free(finding->detail);
    *finding = (GlueFinding){reason, access, g_strdup(detail)};
}

static void judge_layers(GlueVerdict *verdict, const EssMessage *message, const GlueReader *reader)
{
    const GPtrArray *layers = ess_message_get_layers(message);

    for (guint i = 0; i < layers->len; i++) {
        const GPtrArray *signers = ess_layer_get_signers(layers->pdata[i]);
        g_autofree GlueClaim *claims = g_new0(GlueClaim, signers->len + 1);

        for (guint k = 0; k < signers->len; k++) {
            const EssSigner *signer = signers->pdata[k];

            claims[k] =
                (GlueClaim){ess_signer_get_attributes(signer),
                            ess_signer_is_verified(signer, reader->settings.accept_weak),
                            ess_signer_get_certificate(signer), ess_signer_get_problem(signer)};
        }
        /* A label outside any signer is a claim that nobody has signed. */
        claims[signers->len].attributes = ess_layer_get_attributes(layers->pdata[i]);
        glue_judge_layer(verdict, i, claims, signers->len + 1, reader);
    }
}

gboolean glue_may_decrypt(const EssMessage *message, gpointer reader)
{
    g_autoptr(GlueVerdict) verdict = glue_verdict_new();

    judge_layers(verdict, message, reader);
    return verdict->access != GLUE_ACCESS_DENY;
}

static GlueReason reason_for(const GError *error)
{
    switch (error->domain == ESS_ERROR ? error->code : -1) {
    case ESS_ERROR_CANNOT_DECRYPT:
        return GLUE_REASON_CANNOT_DECRYPT;
    case ESS_ERROR_MALFORMED:
        return GLUE_REASON_MALFORMED;
    case ESS_ERROR_LIMIT:
        return GLUE_REASON_LIMIT;
    case ESS_ERROR_UNSUPPORTED:
        return GLUE_REASON_UNSUPPORTED;
    default:
        return GLUE_REASON_ERROR;
    }
}

/* Every address, since a client may show any one of several. */
static gboolean has_all(const EssSigner *signer, GStrv addresses)
{
    for (gsize i = 0; addresses[i] != NULL; i++) {
        if (!ess_certificate_has_address(ess_signer_get_certificate(signer), addresses[i]))
            return FALSE;
    }
    return addresses[0] != NULL;
}

/* Of several verified signers, the author is the sender, or else the first. */
static gboolean find_author(GlueVerdict *verdict, const EssMessage *message,
                            const GlueReader *reader)
{
    const EssLayer *layer = ess_message_get_inner_signature(message);
    const GPtrArray *signers = layer != NULL ? ess_layer_get_signers(layer) : NULL;
    g_auto(GStrv) from = NULL;

    for (guint i = 0; signers != NULL && i < signers->len; i++) {
        if (!ess_signer_is_verified(signers->pdata[i], reader->settings.accept_weak))
            continue;
        if (from == NULL)
            from = ess_message_dup_addresses(message, "From");
        if (has_all(signers->pdata[i], from)) {
            verdict->author = signers->pdata[i];
            verdict->author_address = g_ascii_strdown(from[0], -1);
            return TRUE;
        }
        if (verdict->author == NULL)
            verdict->author = signers->pdata[i];
    }
    if (verdict->author != NULL) {
        EssCertificate *certificate = ess_signer_get_certificate(verdict->author);
        g_auto(GStrv) addresses = ess_certificate_dup_addresses(certificate);

        verdict->author_address = g_strdup(
            addresses[0] != NULL ? addresses[0] : ess_certificate_get_subject(certificate));
    }
    return FALSE;
}

static gboolean any_passed(const GlueVerdict *verdict)
{
    for (guint i = 0; i < verdict->labels->len; i++) {
        if (((const GlueLabel *)verdict->labels->pdata[i])->passed)
            return TRUE;
    }
    return FALSE;
}

/* A bare file or entity names no sender, so it misleads nobody. */
static gboolean is_mail(const EssMessage *message)
{
    static const char *const names[] = {"From", "Sender", "To", "Subject", "Date"};

    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *header = ess_message_dup_header(message, names[i]);

        if (header != NULL)
            return TRUE;
    }
    return FALSE;
}

static void judge_sender(GlueVerdict *verdict, const EssMessage *message, const GlueReader *reader)
{
    if (find_author(verdict, message, reader) || !any_passed(verdict) ||
        verdict->access == GLUE_ACCESS_DENY || ess_message_get_content(message) == NULL ||
        !is_mail(message))
        return;

    g_autofree char *detail =
        verdict->author == NULL
            ? g_strdup(_("Nobody who can be verified has signed the text itself."))
            : g_strdup_printf(_("It was signed by %s."), verdict->author_address);
    glue_verdict_add_finding(verdict, GLUE_REASON_SENDER_MISMATCH, GLUE_ACCESS_WARN, detail);
}

static void add_part(GlueVerdict *verdict, GlueVerdict *part)
{
    for (guint i = 0; i < part->findings->len; i++) {
        const GlueFinding *finding = part->findings->pdata[i];

        glue_verdict_add_finding(verdict, finding->reason, finding->access, finding->detail);
    }
    if (verdict->offer.certificate == NULL && part->offer.certificate != NULL)
        verdict->offer = (GlueOffer){ess_certificate_ref(part->offer.certificate),
                                     g_strdup(part->offer.from_oid), g_strdup(part->offer.to_oid)};
    g_ptr_array_add(verdict->parts, part);
}

static GlueVerdict *decide(const EssMessage *message, const GlueReader *reader, gboolean is_part)
{
    GlueVerdict *verdict = glue_verdict_new();
    const GError *error = ess_message_get_error(message);
    const GPtrArray *parts = ess_message_get_parts(message);

    judge_layers(verdict, message, reader);
    if (error != NULL)
        glue_verdict_add_finding(verdict, reason_for(error), GLUE_ACCESS_DENY, error->message);
    /* Ciphertext in a part stays ciphertext, and so releases nothing. */
    if (ess_message_is_shut(message) && !is_part && verdict->access != GLUE_ACCESS_DENY)
        glue_verdict_add_finding(verdict, GLUE_REASON_NOT_DECRYPTED, GLUE_ACCESS_DENY, NULL);
    judge_sender(verdict, message, reader);

    verdict->own_access = verdict->access;
    for (guint i = 0; i < parts->len; i++)
        add_part(verdict, decide(parts->pdata[i], reader, TRUE));
    return verdict;
}

GlueVerdict *glue_decide(const EssMessage *message, const GlueReader *reader)
{
    return decide(message, reader, FALSE);
}

static const GlueLabel *more_telling(const GlueLabel *chosen, const GlueLabel *other)
{
    if (other == NULL || other->policy == NULL)
        return chosen;
    if (chosen == NULL || chosen->passed != other->passed)
        return chosen == NULL || chosen->passed ? other : chosen;
    if (chosen->policy != other->policy)
        return chosen;

    const EssClass *first = ess_policy_get_label_class(chosen->policy, chosen->label);
    const EssClass *second = ess_policy_get_label_class(other->policy, other->label);
    if (first != NULL && second != NULL && first->rank != second->rank)
        return first->rank > second->rank ? chosen : other;
    return ess_policy_is_lower(chosen->policy, chosen->label, other->label) ? other : chosen;
}

const GlueLabel *glue_verdict_get_layer_label(const GlueVerdict *verdict, guint layer)
{
    const GlueLabel *chosen = NULL;

    for (guint i = 0; i < verdict->labels->len; i++) {
        const GlueLabel *label = verdict->labels->pdata[i];

        if (label->layer == layer)
            chosen = more_telling(chosen, label);
    }
    return chosen;
}

const GlueLabel *glue_verdict_get_label(const GlueVerdict *verdict)
{
    const GlueLabel *chosen = NULL;

    for (guint i = verdict->labels->len; i > 0; i--) {
        const GlueLabel *label = verdict->labels->pdata[i - 1];

        if (label->policy != NULL)
            return glue_verdict_get_layer_label(verdict, label->layer);
    }
    for (guint i = 0; i < verdict->parts->len; i++)
        chosen = more_telling(chosen, glue_verdict_get_label(verdict->parts->pdata[i]));
    return chosen;
}
