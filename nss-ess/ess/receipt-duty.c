/* Finds in a message the request and the list history that sections 2.3 and 2.5 rule on. */
#include "nss-ess/ess/receipt-rules.h"

/* What the signers of one layer say in one attribute. */
typedef enum {
    CLAIM_ABSENT,
    CLAIM_UNVERIFIED,
    CLAIM_FAULTY,
    CLAIM_DISPUTED,
    CLAIM_AGREED,
} Claim;

/* Adds to `carriers` the verified signers that have the attribute. */
static Claim weigh_claim(const EssLayer *layer, EssAttributeType type, gboolean accept_weak,
                         GPtrArray *carriers)
{
    const GPtrArray *signers = ess_layer_get_signers(layer);
    GBytes *first = NULL;
    Claim claim = CLAIM_ABSENT;

    for (guint i = 0; i < signers->len; i++) {
        const EssAttributes *attributes = ess_signer_get_attributes(signers->pdata[i]);
        gboolean faulty = ess_attributes_get_fault(attributes, type) != NULL;
        GBytes *value = ess_attributes_get_encoded(attributes, type);

        if (value == NULL && !faulty)
            continue;
        if (!ess_signer_is_verified(signers->pdata[i], accept_weak)) {
            claim = CLAIM_UNVERIFIED;
            continue;
        }
        if (faulty)
            return CLAIM_FAULTY;
        if (first != NULL && !g_bytes_equal(first, value))
            return CLAIM_DISPUTED;
        first = value;
        g_ptr_array_add(carriers, signers->pdata[i]);
    }
    return first != NULL ? CLAIM_AGREED : claim;
}

static gboolean any_layer_asks(const EssMessage *message)
{
    const GPtrArray *layers = ess_message_get_layers(message);
    g_autoptr(GPtrArray) carriers = g_ptr_array_new();

    for (guint i = 0; i < layers->len; i++) {
        if (weigh_claim(layers->pdata[i], ESS_ATTRIBUTE_RECEIPT_REQUEST, TRUE, carriers) !=
            CLAIM_ABSENT)
            return TRUE;
    }
    return FALSE;
}

static EssReceiptRuling find_requesters(const EssMessage *message, gboolean accept_weak,
                                        GPtrArray *requesters)
{
    const EssLayer *inner = ess_message_get_inner_signature(message);

    /* Without the content there is no telling which signature is the innermost. */
    if (ess_message_get_content(message) == NULL || !any_layer_asks(message))
        return ESS_RECEIPT_NOT_REQUESTED;
    if (g_strcmp0(ess_message_get_content_type(message), ESS_OID_RECEIPT) == 0)
        return ESS_RECEIPT_ON_RECEIPT;
    if (inner == NULL)
        return ESS_RECEIPT_NOT_INNERMOST;

    static const EssReceiptRuling rulings[] = {
        [CLAIM_ABSENT] = ESS_RECEIPT_NOT_INNERMOST, [CLAIM_UNVERIFIED] = ESS_RECEIPT_UNVERIFIED,
        [CLAIM_FAULTY] = ESS_RECEIPT_BAD_REQUEST,   [CLAIM_DISPUTED] = ESS_RECEIPT_REQUESTS_DIFFER,
        [CLAIM_AGREED] = ESS_RECEIPT_DUE,
    };

    return rulings[weigh_claim(inner, ESS_ATTRIBUTE_RECEIPT_REQUEST, accept_weak, requesters)];
}

/*
 * A gateway may have signed round the list's layer, so this takes the outermost layer that has a
 * history. One that cannot be relied on may be hiding a policy of "none", and gives FALSE.
 */
static gboolean find_last_expansion(const EssMessage *message, gboolean accept_weak,
                                    const EssMlData **last)
{
    const GPtrArray *layers = ess_message_get_layers(message);
    g_autoptr(GPtrArray) lists = g_ptr_array_new();

    for (guint i = 0; i < layers->len; i++) {
        Claim claim =
            weigh_claim(layers->pdata[i], ESS_ATTRIBUTE_ML_EXPANSION_HISTORY, accept_weak, lists);

        if (claim == CLAIM_ABSENT)
            continue;
        if (claim != CLAIM_AGREED)
            return FALSE;

        const GPtrArray *history =
            ess_attributes_get_history(ess_signer_get_attributes(lists->pdata[0]));

        *last = history->pdata[history->len - 1];
        break;
    }
    return TRUE;
}

static gboolean is_listed(const EssReceiptRequest *request, EssCertificate *recipient)
{
    for (guint i = 0; recipient != NULL && i < request->receipt_list->len; i++) {
        if (ess_names_match(request->receipt_list->pdata[i], recipient))
            return TRUE;
    }
    return FALSE;
}

/* How surely this is the originator, whose own signature the receipt must name (section 2.6). */
static guint rank_requester(const EssSigner *signer, GStrv from)
{
    const GPtrArray *to =
        ess_attributes_get_receipt_request(ess_signer_get_attributes(signer))->receipts_to;
    EssCertificate *certificate = ess_signer_get_certificate(signer);
    gboolean gets_receipts = FALSE;

    for (guint i = 0; i < to->len; i++)
        gets_receipts |= ess_names_match(to->pdata[i], certificate);
    return (gets_receipts ? 4U : 0) + (ess_certificate_has_address(certificate, from[0]) ? 2U : 0) +
           (ess_signer_get_status(signer) == ESS_SIGNER_VALID ? 1U : 0);
}

/* A gateway may have copied the request, and a SET has no order. */
static void put_originator_first(GPtrArray *requesters, const EssMessage *message)
{
    g_auto(GStrv) from = ess_message_dup_addresses(message, "From");
    guint best = 0;

    for (guint i = 1; i < requesters->len; i++) {
        if (rank_requester(requesters->pdata[i], from) >
            rank_requester(requesters->pdata[best], from))
            best = i;
    }
    g_ptr_array_insert(requesters, 0, g_ptr_array_steal_index(requesters, best));
}

static EssReceiptRuling rule(EssReceiptDuty *duty, const EssMessage *message,
                             EssCertificate *recipient, gboolean accept_weak)
{
    const EssMlData *last = NULL;
    EssReceiptRuling ruling = find_requesters(message, accept_weak, duty->requesters);

    if (ruling != ESS_RECEIPT_DUE)
        return ruling;
    put_originator_first(duty->requesters, message);
    if (!find_last_expansion(message, accept_weak, &last))
        return ESS_RECEIPT_HISTORY_UNUSABLE;

    const EssReceiptRequest *request =
        ess_attributes_get_receipt_request(ess_signer_get_attributes(duty->requesters->pdata[0]));

    ruling = receipt_rule(request, last, is_listed(request, recipient));
    if (ruling != ESS_RECEIPT_DUE)
        return ruling;
    duty->to = receipt_dup_recipients(request, last);
    return duty->to[0] != NULL ? ESS_RECEIPT_DUE : ESS_RECEIPT_NO_ADDRESS;
}

EssReceiptDuty *ess_receipt_duty_new(const EssMessage *message, EssCertificate *recipient,
                                     gboolean accept_weak)
{
    EssReceiptDuty *duty = g_new0(EssReceiptDuty, 1);

    duty->requesters = g_ptr_array_new();
    duty->ruling = rule(duty, message, recipient, accept_weak);
    if (duty->to == NULL)
        duty->to = g_new0(char *, 1);
    return duty;
}

void ess_receipt_duty_free(EssReceiptDuty *duty)
{
    if (duty == NULL)
        return;
    g_ptr_array_unref(duty->requesters);
    g_strfreev(duty->to);
    g_free(duty);
}
