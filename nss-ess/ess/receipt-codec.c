#include "nss-ess/ess/receipt-codec.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/asn1/writer.h"
#include "nss-ess/error.h"

#define ESS_VERSION 1

void receipt_clear(Receipt *receipt)
{
    g_clear_pointer(&receipt->content_type, g_free);
    g_clear_pointer(&receipt->signed_content_identifier, g_bytes_unref);
    g_clear_pointer(&receipt->originator_signature_value, g_bytes_unref);
}

GBytes *receipt_encode(const Receipt *receipt)
{
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE);
    der_put_uint(&der, BER_INTEGER, ESS_VERSION);
    der_put_oid(&der, BER_OID, receipt->content_type);
    der_put(&der, BER_OCTET_STRING, ess_view_of(receipt->signed_content_identifier));
    der_put(&der, BER_OCTET_STRING, ess_view_of(receipt->originator_signature_value));
    der_close(&der);
    return der_finish(&der);
}

static gboolean fail_malformed(GError **error)
{
    return ess_fail(error, ESS_ERROR_MALFORMED, "%s", _("The content of the receipt is damaged."));
}

gboolean receipt_decode(EssView input, Receipt *receipt, GError **error)
{
    EssView fields;
    guint64 version = 0;

    if (!ber_read(&input, BER_SEQUENCE, &fields) || input.size != 0 ||
        !ber_read_uint(&fields, BER_INTEGER, &version))
        return fail_malformed(error);
    if (version != ESS_VERSION)
        return ess_fail(error, ESS_ERROR_MALFORMED, "%s",
                        _("The receipt is not of version 1, the only one defined."));

    receipt->content_type = ber_read_oid(&fields, BER_OID);
    receipt->signed_content_identifier = ber_read_octets(&fields, BER_OCTET_STRING);
    receipt->originator_signature_value = ber_read_octets(&fields, BER_OCTET_STRING);
    if (receipt->content_type == NULL || receipt->signed_content_identifier == NULL ||
        receipt->originator_signature_value == NULL || fields.size != 0)
        return fail_malformed(error);
    return TRUE;
}

GBytes *receipt_encode_answer(const EssLayer *layer, const EssSigner *requester)
{
    const EssReceiptRequest *request =
        ess_attributes_get_receipt_request(ess_signer_get_attributes(requester));

    if (request == NULL)
        return NULL;

    /* A signer whose contentType attribute is not the layer's type is invalid. */
    g_autofree char *content_type = g_strdup(ess_layer_get_content_type(layer));
    const Receipt receipt = {content_type, request->signed_content_identifier,
                             ess_signer_get_signature(requester)};

    return receipt_encode(&receipt);
}
