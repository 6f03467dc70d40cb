/* Whole messages through the gate, as Thunderbird sends them: MIME, CMS, the verdict, the report.
 */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const purposes[] = {"{\"purpose\": \"display\"}",
                                           "{\"purpose\": \"editor\"}", "{\"purpose\": \"index\"}"};
    g_autoptr(EssmailReply) reply = essmail_call(
        harness_session(), "gate", purposes[size % G_N_ELEMENTS(purposes)], data, size);

    g_assert_true(g_utf8_validate(essmail_reply_json(reply), -1, NULL));
    return 0;
}
