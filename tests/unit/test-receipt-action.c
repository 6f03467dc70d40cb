/* Send, ask or nothing. */
#include "ui-glue/receipts/action.h"

typedef struct {
    const char *reason; /* NULL for "send". */
    GlueReceiptAction action;
    GlueReceiptFacts facts;
} Case;

static const Case cases[] = {
    {NULL, GLUE_ACTION_SEND, {.mode = GLUE_RECEIPTS_AUTO}},
    {"setting", GLUE_ACTION_ASK, {.mode = GLUE_RECEIPTS_ASK}},
    {"other-address", GLUE_ACTION_ASK, {.other_address = TRUE}},
    {"signer-not-valid", GLUE_ACTION_ASK, {.signer_not_valid = TRUE}},
    {"cannot-encrypt", GLUE_ACTION_ASK, {.cannot_encrypt = TRUE}},
    {"never", GLUE_ACTION_NONE, {.mode = GLUE_RECEIPTS_NEVER}},
    {"refused", GLUE_ACTION_NONE, {.refused = TRUE}},
    {"own", GLUE_ACTION_NONE, {.own = TRUE}},
    {"attached", GLUE_ACTION_NONE, {.attached = TRUE}},
    {"draft", GLUE_ACTION_NONE, {.draft = TRUE}},
    {"junk", GLUE_ACTION_NONE, {.junk = TRUE}},
    {"fault", GLUE_ACTION_NONE, {.fault = TRUE}},
    {"answered", GLUE_ACTION_NONE, {.answered = TRUE}},
    {"no-key", GLUE_ACTION_NONE, {.no_key = TRUE}},
    {"unverified", GLUE_ACTION_NONE, {.ruling = ESS_RECEIPT_UNVERIFIED}},
};

static void test_case(gconstpointer data)
{
    const Case *one = data;
    GlueReceiptFacts facts = one->facts;
    GlueReceiptReason reason = glue_receipt_decide(&facts);

    g_assert_cmpstr(glue_receipt_reason_get_name(reason, facts.ruling), ==, one->reason);
    g_assert_cmpint(glue_receipt_reason_get_action(reason), ==, one->action);

    /* A reason to ask never outranks one to do nothing. */
    facts.other_address = facts.signer_not_valid = facts.cannot_encrypt = TRUE;
    g_assert_cmpint(glue_receipt_reason_get_action(glue_receipt_decide(&facts)), ==,
                    MIN(one->action, GLUE_ACTION_ASK));
}

static void test_every_ruling_is_explained(void)
{
    for (guint ruling = ESS_RECEIPT_NOT_REQUESTED; ruling <= ESS_RECEIPT_NO_ADDRESS; ruling++) {
        GlueReceiptReason reason = glue_receipt_decide(&(GlueReceiptFacts){.ruling = ruling});

        g_assert_cmpint(glue_receipt_reason_get_action(reason), ==, GLUE_ACTION_NONE);
        g_assert_nonnull(glue_receipt_reason_get_name(reason, ruling));
        g_assert_nonnull(glue_receipt_reason_get_text(reason, ruling));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path =
            g_strconcat("/receipt/action/", cases[i].reason ? cases[i].reason : "automatic", NULL);

        g_test_add_data_func(path, &cases[i], test_case);
    }
    g_test_add_func("/receipt/action/every-ruling-explained", test_every_ruling_is_explained);
    return g_test_run();
}
