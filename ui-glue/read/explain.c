#include "ui-glue/read/explain.h"

static const struct {
    const char *name;
    const char *text;
    const char *advice;
} reasons[] = {
    [GLUE_REASON_NOT_CLEARED] =
        {"not-cleared", N_("Your clearance does not cover this label."),
         N_("If you should have access, ask your security officer to review your clearance. "
            "Otherwise tell the sender that you cannot read it.")},
    [GLUE_REASON_LABEL_NOT_IN_POLICY] =
        {"label-not-in-policy", N_("The label does not fit the installed policy."),
         N_("Install the current version of the policy, or ask the sender to correct the label.")},
    [GLUE_REASON_UNKNOWN_POLICY] =
        {"unknown-policy", N_("The label belongs to a policy that is not installed."),
         N_("Get the policy file from your security officer, and add it in the essmail settings.")},
    [GLUE_REASON_LABEL_UNVERIFIED] =
        {"label-unverified",
         N_("The message has a label, but the signature that carries it is not verified."),
         N_("Check that you trust the sender's certificate authority, or ask the sender to send it "
            "again.")},
    [GLUE_REASON_LABEL_MALFORMED] = {"label-malformed", N_("The label cannot be read."),
                                     N_("Ask the sender to send it again with one signed label.")},
    [GLUE_REASON_LABELS_DIFFER] =
        {"labels-differ", N_("The signers do not agree on the label."),
         N_("Handle it under the strictest of the labels, and ask the sender which is right.")},
    [GLUE_REASON_HISTORY_DIFFERS] =
        {"history-differs", N_("The signers do not agree on which mail lists it came through."),
         N_("Tell the administrator of the list.")},
    [GLUE_REASON_SENDER_MISMATCH] =
        {"sender-mismatch",
         N_("The signature does not show that the message is from the sender named in it."),
         N_("Do not rely on the From address. Confirm the sender another way.")},
    [GLUE_REASON_CANNOT_DECRYPT] =
        {"cannot-decrypt", N_("The message is encrypted, and any label inside cannot be checked."),
         N_("Unlock or import your key and open the message again, or ask the sender to encrypt it "
            "to your current certificate.")},
    [GLUE_REASON_NOT_DECRYPTED] = {"not-decrypted", N_("The message has not been decrypted."),
                                   N_("Open the message to read it.")},
    [GLUE_REASON_MALFORMED] = {"malformed",
                               N_("The message is damaged, so it cannot be checked for a label."),
                               N_("Download it again, or ask the sender to send it again.")},
    [GLUE_REASON_LIMIT] = {"limit", N_("The message cannot be checked for a label."),
                           N_("Ask the sender for a smaller or simpler message.")},
    [GLUE_REASON_UNSUPPORTED] =
        {"unsupported",
         N_("The message uses something that essmail cannot open, so it cannot be checked for a "
            "label."),
         N_("Ask the sender to send it as ordinary S/MIME, with RSA or elliptic curves and AES.")},
    [GLUE_REASON_ERROR] =
        {"error", N_("The label could not be checked."),
         N_("Run \"essmail doctor\" to find the cause, then open the message again.")},
};

const char *glue_access_name(GlueAccess access)
{
    return access == GLUE_ACCESS_ALLOW ? "allow" : access == GLUE_ACCESS_WARN ? "warn" : "deny";
}

const char *glue_reason_name(GlueReason reason)
{
    return reasons[reason].name;
}

char *glue_finding_dup_text(const GlueFinding *finding)
{
    g_autofree char *text = g_strjoin(" ", _(reasons[finding->reason].text), finding->detail, NULL);

    return ess_text_clean(text);
}

char *glue_certificate_dup_name(EssCertificate *certificate)
{
    g_auto(GStrv) addresses = ess_certificate_dup_addresses(certificate);

    return ess_text_clean(addresses[0] != NULL ? addresses[0]
                                               : ess_certificate_get_subject(certificate));
}

char *glue_finding_dup_advice(const GlueFinding *finding, const GlueVerdict *verdict)
{
    if (finding->reason != GLUE_REASON_UNKNOWN_POLICY || verdict->offer.certificate == NULL)
        return g_strdup(_(reasons[finding->reason].advice));

    g_autofree char *name = glue_certificate_dup_name(verdict->offer.certificate);
    g_autofree char *fingerprint = ess_certificate_dup_fingerprint(verdict->offer.certificate);
    return g_strdup_printf(_("%s has translated the label into a policy that you have, but is not "
                             "trusted to do so. Before you trust them, confirm this fingerprint "
                             "with your security officer: %s"),
                           name, fingerprint != NULL ? fingerprint : "");
}

char *glue_verdict_dup_notice(const GlueVerdict *verdict, gboolean is_part, const char *language)
{
    GString *notice = g_string_new(is_part ? _("essmail has withheld this part of the message.")
                                           : _("essmail has withheld this message."));
    const GlueLabel *label = glue_verdict_get_label(verdict);

    if (label != NULL) {
        g_autoptr(EssMarking) marking = ess_marking_new(label->policy, label->label, language);

        g_string_append(notice, "\n\n");
        g_string_append_printf(notice, _("Label: %s"), marking->text);
    }
    for (guint i = 0; i < verdict->findings->len; i++) {
        const GlueFinding *finding = verdict->findings->pdata[i];
        g_autofree char *text = glue_finding_dup_text(finding);
        g_autofree char *advice = glue_finding_dup_advice(finding, verdict);

        if (finding->access == GLUE_ACCESS_DENY)
            g_string_append_printf(notice, "\n\n%s\n\n%s", text, advice);
    }
    g_string_append_c(notice, '\n');
    return g_string_free(notice, FALSE);
}
