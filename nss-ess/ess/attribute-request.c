/* The attribute receiptRequest (RFC 2634 section 2.7). */
#include "nss-ess/ess/attributes.h"

#include "nss-ess/error.h"

#define ALL_OR_FIRST_TIER BER_CONTEXT_PRIMITIVE(0)
#define RECEIPT_LIST BER_CONTEXT(1)

void ess_receipt_request_free(gpointer data)
{
    EssReceiptRequest *request = data;

    g_clear_pointer(&request->signed_content_identifier, g_bytes_unref);
    g_clear_pointer(&request->receipt_list, g_ptr_array_unref);
    g_clear_pointer(&request->receipts_to, g_ptr_array_unref);
    g_free(request);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssReceiptRequest, ess_receipt_request_free)

gpointer ess_receipt_request_decode(GBytes *value, GError **error)
{
    g_autoptr(EssReceiptRequest) request = g_new0(EssReceiptRequest, 1);
    EssView input = ess_view_of(value);
    EssView fields;
    EssView from = {0};
    EssView to;
    guint64 tier = 0;

    if (!ber_read(&input, BER_SEQUENCE, &fields))
        return NULL;
    request->signed_content_identifier = ber_read_octets(&fields, BER_OCTET_STRING);
    if (ber_read(&fields, RECEIPT_LIST, &from))
        request->receipts_from = ESS_RECEIPTS_FROM_LIST;
    else if (ber_read_uint(&fields, ALL_OR_FIRST_TIER, &tier) && tier <= 1)
        request->receipts_from = tier == 0 ? ESS_RECEIPTS_FROM_ALL : ESS_RECEIPTS_FROM_FIRST_TIER;
    else
        return NULL;
    if (!ber_read(&fields, BER_SEQUENCE, &to) || to.size == 0 || fields.size > 0)
        return NULL;
    if (ber_count(to, ESS_MAX_RECEIPTS_TO + 1) > ESS_MAX_RECEIPTS_TO) {
        ess_fail(error, ESS_ERROR_LIMIT,
                 _("The receipt request is past the limit of %d addresses (ub-receiptsTo)."),
                 ESS_MAX_RECEIPTS_TO);
        return NULL;
    }
    request->receipt_list = ess_names_list_decode(from);
    request->receipts_to = ess_names_list_decode(to);
    if (request->signed_content_identifier == NULL || request->receipt_list == NULL ||
        request->receipts_to == NULL)
        return NULL;
    return g_steal_pointer(&request);
}

void ess_attributes_set_receipt_request(EssAttributes *attributes, GBytes *identifier,
                                        EssReceiptsFrom from, const GPtrArray *receipt_list,
                                        const GPtrArray *receipts_to)
{
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE);
    der_put(&der, BER_OCTET_STRING, ess_view_of(identifier));
    if (from == ESS_RECEIPTS_FROM_LIST)
        ess_names_list_put(&der, RECEIPT_LIST, receipt_list);
    else
        der_put_uint(&der, ALL_OR_FIRST_TIER, from == ESS_RECEIPTS_FROM_FIRST_TIER);
    ess_names_list_put(&der, BER_SEQUENCE, receipts_to);
    der_close(&der);
    ess_attributes_set_written(attributes, ESS_ATTRIBUTE_RECEIPT_REQUEST, &der);
}
