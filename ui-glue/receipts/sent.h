/* The ledger's record of the user's messages that ask for receipts, and of who has signed. */
#pragma once

#include "ui-glue/receipts/ledger.h"
#include "ui-glue/receipts/record.h"

/* The id under which that message is stored, or 0. */
gint64 glue_sent_find(GlueLedger *ledger, JsonObject *record);

/* Stores it, unless it is there already, and returns its id. */
gint64 glue_sent_store(GlueLedger *ledger, JsonObject *record);

/* The records of the messages that used this identifier, each with its "id". */
GPtrArray *glue_sent_dup_records(GlueLedger *ledger, GBytes *identifier);

/* Keeps a validated receipt as it arrived, and counts it for its signer. Repeats change nothing. */
void glue_sent_add_receipt(GlueLedger *ledger, JsonObject *record, const EssSigner *signer,
                           GBytes *mail);

/* Each recipient's state, as `receipt.list` gives it, or NULL for an unknown id. */
JsonObject *glue_sent_describe(GlueLedger *ledger, gint64 id);

/* Adds the description of every message, newest first. */
void glue_sent_list(GlueLedger *ledger, JsonArray *array);

/* When the oldest message that may still get a receipt was sent, or 0. */
gint64 glue_sent_get_oldest_open(GlueLedger *ledger);

/* GBytes: the mail of each receipt for that message. */
GPtrArray *glue_sent_dup_receipts(GlueLedger *ledger, gint64 id);
