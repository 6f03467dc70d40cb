/*
 * The DER writer. It fills in lengths, and after a bad value stays failed, so only der_finish()
 * needs checking. Start with `g_auto(DerWriter) der = {0};`.
 */
#pragma once

#include "nss-ess/asn1/tags.h"
#include "nss-ess/view.h"

#define DER_MAX_OPEN 16

typedef struct {
    GByteArray *bytes;
    guint open[DER_MAX_OPEN]; /* Where the length of each open element starts. */
    guint depth;
    gboolean failed;
} DerWriter;

void der_clear(DerWriter *der);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DerWriter, der_clear)

/* What was written, or NULL after a failure or with an element still open. */
GBytes *der_finish(DerWriter *der);

void der_open(DerWriter *der, guint8 tag);
/* The same, for content known to be near `size` bytes: closing then need not move it. */
void der_open_sized(DerWriter *der, guint8 tag, gsize size);
void der_close(DerWriter *der);
/* Closes a SET OF, sorting its elements as DER demands. */
void der_close_sorted(DerWriter *der);

/* Bytes that are encoded already. NULL bytes, as from a failed der_finish(), fail this writer too.
 */
void der_put_raw(DerWriter *der, EssView encoded);
void der_put_encoded(DerWriter *der, GBytes *encoded);

void der_put(DerWriter *der, guint8 tag, EssView content);
void der_put_uint(DerWriter *der, guint8 tag, guint64 value);
void der_put_oid(DerWriter *der, guint8 tag, const char *dotted);
/* An AlgorithmIdentifier whose parameters are NULL or absent. */
void der_put_algorithm(DerWriter *der, const char *dotted, gboolean null_parameters);
/* `tag` is BER_UTC_TIME or BER_GENERALIZED_TIME. */
void der_put_time(DerWriter *der, guint8 tag, gint64 time);
void der_put_bits(DerWriter *der, guint8 tag, EssView octets, gsize bit_count);
