/*
 * A record: what validating receipts needs to know of one sent message. It is JSON, since hosts
 * carry it from sealing to the end of a send. docs/host/receipts.md lists its members.
 */
#pragma once

#include "nss-ess/ess.h"
#include "ui-glue/json.h"

/* NULL unless an intact signature on `message` asks for receipts. `recipients` may be NULL. */
JsonObject *glue_record_new(const EssMessage *message, const char *const *recipients,
                            gboolean accept_weak);

/* EssReceiptDigests. */
GPtrArray *glue_record_dup_digests(JsonObject *record);

/* Whether the holder of `certificate` is entry `position` of "asked". */
gboolean glue_record_asks_at(JsonObject *record, guint position, EssCertificate *certificate);

/* Whether the holder was asked, as far as is known. */
gboolean glue_record_asks(JsonObject *record, EssCertificate *certificate);
