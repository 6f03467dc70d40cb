/* Signed receipts, as the rest of ui-glue sees them. */
#pragma once

#include <json-glib/json-glib.h>

#include "nss-ess/ess.h"
#include "ui-glue/essmail.h"
#include "ui-glue/read/reading.h"

/*
 * The "receipt" member of a report, never NULL. It asks for no password and writes nothing.
 * `context` (may be NULL) is what only the host knows: junk, draft, own, attached, identity,
 * identities.
 */
JsonObject *glue_receipt_report(EssmailSession *session, const GlueReading *reading,
                                JsonObject *context);

/*
 * For a message whose content is a Receipt: plain text that says who signed for which mail and
 * when, or why the receipt is not valid. Never NULL. It writes nothing.
 */
char *glue_receipt_dup_text(EssmailSession *session, const GlueReading *reading);

/*
 * What the ledger needs in order to validate receipts for `mail`, or NULL if it asks for none.
 * `mail` is the headers over the innermost signed entity, and only digests of its content are
 * kept. `recipients` (may be NULL) adds those that the headers leave out, such as Bcc.
 */
JsonObject *glue_receipt_describe_sent(EssmailSession *session, GBytes *mail,
                                       const char *const *recipients);

/* Stores such a record. After a failure, receipts can still be checked against the Sent copy. */
gboolean glue_receipt_record(EssmailSession *session, JsonObject *record, GError **error);

/* Both of the above. */
gboolean glue_receipt_record_sent(EssmailSession *session, GBytes *mail,
                                  const char *const *recipients, GError **error);
