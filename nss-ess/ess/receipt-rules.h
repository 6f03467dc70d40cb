/* Sections 2.3 and 2.5 of RFC 2634, as pure functions. */
#pragma once

#include "nss-ess/ess.h"

/* `last` is the last MLData of the history, or NULL for mail that came through no list. */
EssReceiptRuling receipt_rule(const EssReceiptRequest *request, const EssMlData *last,
                              gboolean recipient_is_listed);

/* Each usable address once, in order. */
GStrv receipt_dup_recipients(const EssReceiptRequest *request, const EssMlData *last);

/* Whether `address` is a bare local@domain that no header, server or program reads as more. */
gboolean receipt_address_is_plain(const char *address);
