/* Receipts that have arrived and cannot be validated yet: the key is locked, or the original
 * unknown. */
#pragma once

#include "ui-glue/receipts/ledger.h"

/* Keeps `mail`. `identifier` is NULL while it cannot be decrypted. The oldest make room. */
void glue_waiting_add(GlueLedger *ledger, GBytes *mail, GBytes *identifier,
                      const char *in_reply_to);
void glue_waiting_remove(GlueLedger *ledger, GBytes *mail);

/* GBytes: those whose original is known by now and, if `unlocked`, those not yet decrypted. */
GPtrArray *glue_waiting_dup_ready(GlueLedger *ledger, gboolean unlocked);

/* How many that are not yet decrypted claim to answer that message, which may be NULL. */
gint64 glue_waiting_count_locked(GlueLedger *ledger, const char *message_id);
