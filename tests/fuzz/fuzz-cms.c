/* Bare CMS, where changes reach the ASN.1 directly: signatures, envelopes and receipts. */
#include "tests/fuzz/harness.h"

/* The pre-shared key of the seeds. */
#define KEY "0123456789abcdef"

static void use_receipt(const EssMessage *message)
{
    const EssLayer *layer = ess_message_get_inner_signature(message);
    g_autoptr(GBytes) identifier = ess_receipt_dup_identifier(message, NULL);
    g_autoptr(GPtrArray) expected = g_ptr_array_new();

    ess_receipt_duty_free(ess_receipt_duty_new(message, NULL, TRUE));
    if (identifier == NULL)
        return;

    g_autoptr(EssReceiptDigests) digests =
        ess_receipt_digests_restore(identifier, identifier, identifier);
    const GPtrArray *signers = ess_layer_get_signers(layer);
    g_ptr_array_add(expected, digests);
    for (guint i = 0; i < signers->len; i++)
        g_assert_cmpint(ess_receipt_validate(message, signers->pdata[i], expected, TRUE), !=,
                        ESS_RECEIPT_VALID);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    harness_session();

    g_autoptr(GBytes) input = g_bytes_new_static(data, size);
    g_autoptr(GBytes) key = g_bytes_new_static(KEY, sizeof KEY - 1);
    g_autoptr(EssReadOptions) options =
        ess_read_options_new(size % 2 ? ESS_READ_KEEP_LAYERS : ESS_READ_DEFAULT);

    ess_read_options_add_key(options, NULL, key);
    g_autoptr(EssMessage) message = ess_message_read(input, options);
    g_assert_true(ess_message_get_error(message) == NULL ||
                  ess_message_get_content(message) == NULL);
    use_receipt(message);
    return 0;
}
