/* Signed receipt validation (RFC 2634 section 2.6). */
#include "nss-ess/cms/digest.h"
#include "nss-ess/error.h"
#include "nss-ess/ess/receipt-codec.h"

static GBytes *sha256(GBytes *bytes)
{
    return cms_digest_compute(cms_digest_find(CMS_OID_SHA256), ess_view_of(bytes));
}

EssReceiptDigests *ess_receipt_digests_restore(GBytes *identifier, GBytes *receipt,
                                               GBytes *msg_sig_digest)
{
    EssReceiptDigests *digests = g_new0(EssReceiptDigests, 1);

    digests->identifier = g_bytes_ref(identifier);
    digests->receipt = g_bytes_ref(receipt);
    digests->msg_sig_digest = g_bytes_ref(msg_sig_digest);
    return digests;
}

EssReceiptDigests *ess_receipt_digests_new(const EssLayer *layer, const EssSigner *requester)
{
    const EssReceiptRequest *request =
        ess_attributes_get_receipt_request(ess_signer_get_attributes(requester));
    GBytes *msg_sig_digest = ess_signer_get_msg_sig_digest(requester);
    g_autoptr(GBytes) answer = receipt_encode_answer(layer, requester);

    if (request == NULL || answer == NULL || msg_sig_digest == NULL)
        return NULL;

    g_autoptr(GBytes) identifier = sha256(request->signed_content_identifier);
    g_autoptr(GBytes) receipt = sha256(answer);

    if (identifier == NULL || receipt == NULL)
        return NULL;
    return ess_receipt_digests_restore(identifier, receipt, msg_sig_digest);
}

void ess_receipt_digests_free(EssReceiptDigests *digests)
{
    if (digests == NULL)
        return;
    g_bytes_unref(digests->identifier);
    g_bytes_unref(digests->receipt);
    g_bytes_unref(digests->msg_sig_digest);
    g_free(digests);
}

GBytes *ess_receipt_dup_identifier(const EssMessage *message, GError **error)
{
    const EssLayer *inner = ess_message_get_inner_signature(message);
    GBytes *content = ess_message_get_content(message);
    g_auto(Receipt) receipt = {0};

    if (inner == NULL || content == NULL || ess_layer_get_signers(inner)->len == 0 ||
        g_strcmp0(ess_layer_get_content_type(inner), ESS_OID_RECEIPT) != 0) {
        ess_fail(error, ESS_ERROR_MALFORMED, "%s", _("This message is not a signed receipt."));
        return NULL;
    }
    if (!receipt_decode(ess_view_of(content), &receipt, error))
        return NULL;

    GBytes *identifier = sha256(receipt.signed_content_identifier);

    if (identifier == NULL)
        ess_fail_nss(error, _("Cannot read the receipt"));
    return identifier;
}

/* Steps 2 to 6. Signers that asked together share the identifier and differ in the rest. */
static EssReceiptValidity compare(const GPtrArray *expected, GBytes *identifier, GBytes *receipt,
                                  GBytes *msg_sig_digest)
{
    EssReceiptValidity nearest = ESS_RECEIPT_OTHER_MESSAGE;

    for (guint i = 0; i < expected->len; i++) {
        const EssReceiptDigests *digests = expected->pdata[i];

        if (!g_bytes_equal(digests->identifier, identifier))
            continue;
        if (msg_sig_digest == NULL)
            return ESS_RECEIPT_NO_MSG_SIG_DIGEST;
        if (!g_bytes_equal(digests->msg_sig_digest, msg_sig_digest))
            nearest = MAX(nearest, ESS_RECEIPT_ATTRIBUTES_DIFFER);
        else if (!g_bytes_equal(digests->receipt, receipt))
            nearest = ESS_RECEIPT_CONTENT_DIFFERS;
        else
            return ESS_RECEIPT_VALID;
    }
    return nearest;
}

EssReceiptValidity ess_receipt_validate(const EssMessage *message, const EssSigner *signer,
                                        const GPtrArray *expected, gboolean accept_weak)
{
    g_autoptr(GBytes) identifier = ess_receipt_dup_identifier(message, NULL);
    g_autoptr(GBytes) receipt = identifier ? sha256(ess_message_get_content(message)) : NULL;

    if (receipt == NULL)
        return ESS_RECEIPT_MALFORMED;
    /* Said first, since nothing that an altered receipt claims is worth reporting. */
    if (ess_signer_get_status(signer) == ESS_SIGNER_INVALID)
        return ESS_RECEIPT_SIGNER_UNVERIFIED;

    /*
     * Step 6 wants messageDigest to be the digest of the expected Receipt, in an algorithm that the
     * recipient picks. Verifying the signer ties it to the content, so comparing content suffices.
     */
    EssReceiptValidity validity =
        compare(expected, identifier, receipt,
                ess_attributes_get_msg_sig_digest(ess_signer_get_attributes(signer)));

    if (validity == ESS_RECEIPT_VALID && !ess_signer_is_verified(signer, accept_weak))
        return ESS_RECEIPT_SIGNER_UNVERIFIED;
    return validity;
}
