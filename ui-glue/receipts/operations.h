/* The operations of docs/host/receipts.md. */
#pragma once

#include "ui-glue/operation.h"
#include "ui-glue/read/reading.h"

/* The reader's side: answering.c. */
gboolean glue_receipt_make(GlueCall *call, GError **error);
gboolean glue_receipt_decline(GlueCall *call, GError **error);
gboolean glue_receipt_outbox(GlueCall *call, GError **error);
gboolean glue_receipt_take(GlueCall *call, GError **error);
gboolean glue_receipt_settle(GlueCall *call, GError **error);

/* The sender's side: tracking.c and export.c. */
gboolean glue_receipt_describe(GlueCall *call, GError **error);
gboolean glue_receipt_store(GlueCall *call, GError **error);
gboolean glue_receipt_check(GlueCall *call, GError **error);
gboolean glue_receipt_retry(GlueCall *call, GError **error);
gboolean glue_receipt_list(GlueCall *call, GError **error);
gboolean glue_receipt_export(GlueCall *call, GError **error);

/* The record of an original that was handed in. Fails if it is unreadable or asks for nothing. */
JsonObject *glue_receipt_need_record(EssmailSession *session, const GlueReading *reading,
                                     GError **error);
gboolean glue_receipt_fail_withheld(GError **error);
