#include "ui-glue/receipts/action.h"

typedef struct {
    const char *name;
    const char *text;
} Wording;

static const Wording rulings[] = {
    [ESS_RECEIPT_NOT_REQUESTED] = {"not-requested", N_("This message asks for no signed receipt.")},
    [ESS_RECEIPT_UNVERIFIED] = {"unverified",
                                N_("No receipt is due, because the signature on the request could "
                                   "not be verified.")},
    [ESS_RECEIPT_BAD_REQUEST] = {"bad-request", N_("The request for a receipt cannot be read.")},
    [ESS_RECEIPT_REQUESTS_DIFFER] =
        {"requests-differ", N_("No receipt is due, because the signers' requests differ.")},
    [ESS_RECEIPT_NOT_INNERMOST] = {"not-innermost",
                                   N_("No receipt is due, because the request is not in the "
                                      "innermost signature.")},
    [ESS_RECEIPT_ON_RECEIPT] = {"on-receipt", N_("No receipt is ever due for a receipt.")},
    [ESS_RECEIPT_HISTORY_UNUSABLE] = {"list-unverified",
                                      N_("No receipt is due, because the receipt policy of the "
                                         "mail list could not be verified.")},
    [ESS_RECEIPT_LIST_FORBIDS] = {"list-forbids", N_("The mail list allows no receipts.")},
    [ESS_RECEIPT_NOT_FIRST_TIER] = {"not-first-tier",
                                    N_("Receipts are asked only of direct recipients, and this "
                                       "message came through a mail list.")},
    [ESS_RECEIPT_NOT_LISTED] = {"not-listed", N_("Receipts are asked only of other recipients.")},
    [ESS_RECEIPT_NO_ADDRESS] = {"no-address",
                                N_("The request names no usable mail address for the receipt.")},
};

static const Wording reasons[] = {
    [GLUE_RECEIPT_REFUSED] = {"refused", N_("No receipt is due for a message that is withheld.")},
    [GLUE_RECEIPT_OWN] = {"own", N_("No receipt is due for your own message.")},
    [GLUE_RECEIPT_ATTACHED] = {"attached", N_("No receipt is due for an attached message.")},
    [GLUE_RECEIPT_DRAFT] = {"draft", N_("No receipt is due for a draft.")},
    [GLUE_RECEIPT_JUNK] = {"junk", N_("No receipt is due for junk mail.")},
    [GLUE_RECEIPT_FAULT] = {"fault", N_("The signed receipt that was asked for cannot be made.")},
    [GLUE_RECEIPT_ANSWERED] = {"answered", N_("The request for a receipt was already answered.")},
    [GLUE_RECEIPT_NEVER] = {"never", N_("The settings say never to send signed receipts.")},
    [GLUE_RECEIPT_NO_KEY] = {"no-key",
                             N_("The sender asks for a signed receipt, but you have no valid "
                                "certificate to sign it with. Import one, then open the message "
                                "again.")},
    [GLUE_RECEIPT_CANNOT_ENCRYPT] = {"cannot-encrypt",
                                     N_("The message was encrypted but the receipt would not be, "
                                        "for lack of a certificate.")},
    [GLUE_RECEIPT_OTHER_ADDRESS] = {"other-address",
                                    N_("It would go to an address that is not the signer's own.")},
    [GLUE_RECEIPT_SIGNER_NOT_VALID] = {"signer-not-valid",
                                       N_("The signer's certificate has expired, or the signature "
                                          "is weak.")},
    [GLUE_RECEIPT_SETTING] = {"setting", N_("The settings say to ask each time.")},
};

GlueReceiptReason glue_receipt_decide(const GlueReceiptFacts *facts)
{
    const struct {
        gboolean holds;
        GlueReceiptReason reason;
    } rules[] = {
        {facts->refused, GLUE_RECEIPT_REFUSED},
        {facts->ruling == ESS_RECEIPT_NOT_REQUESTED, GLUE_RECEIPT_RULING},
        {facts->attached, GLUE_RECEIPT_ATTACHED},
        {facts->draft, GLUE_RECEIPT_DRAFT},
        {facts->own, GLUE_RECEIPT_OWN},
        {facts->answered, GLUE_RECEIPT_ANSWERED},
        {facts->ruling != ESS_RECEIPT_DUE, GLUE_RECEIPT_RULING},
        {facts->junk, GLUE_RECEIPT_JUNK},
        {facts->mode == GLUE_RECEIPTS_NEVER, GLUE_RECEIPT_NEVER},
        {facts->fault, GLUE_RECEIPT_FAULT},
        {facts->no_key, GLUE_RECEIPT_NO_KEY},
        {facts->cannot_encrypt, GLUE_RECEIPT_CANNOT_ENCRYPT},
        {facts->other_address, GLUE_RECEIPT_OTHER_ADDRESS},
        {facts->signer_not_valid, GLUE_RECEIPT_SIGNER_NOT_VALID},
        {facts->mode == GLUE_RECEIPTS_ASK, GLUE_RECEIPT_SETTING},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(rules); i++) {
        if (rules[i].holds)
            return rules[i].reason;
    }
    return GLUE_RECEIPT_AUTOMATIC;
}

GlueReceiptAction glue_receipt_reason_get_action(GlueReceiptReason reason)
{
    if (reason == GLUE_RECEIPT_AUTOMATIC)
        return GLUE_ACTION_SEND;
    return reason >= GLUE_RECEIPT_CANNOT_ENCRYPT ? GLUE_ACTION_ASK : GLUE_ACTION_NONE;
}

static const Wording *wording_of(GlueReceiptReason reason, EssReceiptRuling ruling)
{
    return reason == GLUE_RECEIPT_RULING ? &rulings[ruling] : &reasons[reason];
}

const char *glue_receipt_reason_get_name(GlueReceiptReason reason, EssReceiptRuling ruling)
{
    return wording_of(reason, ruling)->name;
}

const char *glue_receipt_reason_get_text(GlueReceiptReason reason, EssReceiptRuling ruling)
{
    const char *text = wording_of(reason, ruling)->text;

    return text != NULL ? _(text) : NULL;
}
