#include "ui-glue/receipts/operations.h"

const GlueOperation glue_receipts_operations[] = {
    {"receipt.make", glue_receipt_make, GLUE_NEEDS_NSS},
    {"receipt.decline", glue_receipt_decline, GLUE_NEEDS_NSS},
    {"receipt.outbox", glue_receipt_outbox, GLUE_NEEDS_NOTHING},
    {"receipt.take", glue_receipt_take, GLUE_NEEDS_NOTHING},
    {"receipt.settle", glue_receipt_settle, GLUE_NEEDS_NOTHING},
    {"receipt.describe", glue_receipt_describe, GLUE_NEEDS_NSS},
    {"receipt.record", glue_receipt_store, GLUE_NEEDS_NOTHING},
    {"receipt.check", glue_receipt_check, GLUE_NEEDS_NSS},
    {"receipt.retry", glue_receipt_retry, GLUE_NEEDS_NSS},
    {"receipt.list", glue_receipt_list, GLUE_NEEDS_NOTHING},
    {"receipt.export", glue_receipt_export, GLUE_NEEDS_NSS},
    {NULL, NULL, GLUE_NEEDS_NOTHING},
};
