/*
 * The BER reader. Each function takes one element off the front of a view. When it fails, it
 * leaves the view as it was, so an OPTIONAL field is read by trying. Outputs may be NULL where
 * noted.
 */
#pragma once

#include "nss-ess/asn1/tags.h"
#include "nss-ess/view.h"

typedef struct {
    guint8 tag;      /* The first identifier octet. */
    EssView content; /* Without the end-of-contents octets. */
    EssView whole;   /* Identifier, length and all. */
} BerElement;

/*
 * Checks the framing of the first element of `input`, all the way down, and returns that element in
 * `whole` (may be NULL). Call it once on new input: it is what tells ESS_ERROR_LIMIT from
 * ESS_ERROR_MALFORMED. The functions below are safe without it.
 */
gboolean ber_check(EssView input, EssView *whole, GError **error);

/* The next element's tag, or 0 at the end. */
guint8 ber_peek(EssView input);

gboolean ber_read_any(EssView *input, BerElement *element);
/* An element with this tag: its content, or the whole of it. The output may be NULL. */
gboolean ber_read(EssView *input, guint8 tag, EssView *content);
gboolean ber_read_whole(EssView *input, guint8 tag, EssView *whole);
/* How many elements `input` holds, counting no further than `most`. */
gsize ber_count(EssView input, gsize most);

/* An INTEGER from 0 to G_MAXUINT64. */
gboolean ber_read_uint(EssView *input, guint8 tag, guint64 *value);
/* A new dotted string, or NULL. Arcs may be of any size. */
char *ber_read_oid(EssView *input, guint8 tag);
/* An AlgorithmIdentifier's OID, or NULL. `parameters` (may be NULL) gets the rest, maybe empty. */
char *ber_read_algorithm(EssView *input, guint8 tag, EssView *parameters);
/* UTCTime or GeneralizedTime. */
gboolean ber_read_time(EssView *input, gint64 *time);
/* A primitive BIT STRING: its octets, and how many of their bits count. */
gboolean ber_read_bits(EssView *input, guint8 tag, EssView *octets, gsize *bit_count);

/* For the strings below, `tag` is the primitive one. The constructed form is read too. */

gboolean ber_read_string(EssView *input, guint8 tag, BerElement *string);
/* Calls `func` on each piece of a string, in order. FALSE if it is malformed or `func` says so. */
typedef gboolean (*BerPieceFunc)(EssView piece, gpointer data);
gboolean ber_string_foreach(const BerElement *string, BerPieceFunc func, gpointer data);
/* Joins the pieces at `out`, which holds string->content.size bytes and may be where they lie. */
gboolean ber_string_join(const BerElement *string, guint8 *out, gsize *size);
/* A copy of a string's octets, or NULL. */
GBytes *ber_read_octets(EssView *input, guint8 tag);
/* A copy of a string that is valid UTF-8 with no NUL, or NULL. */
char *ber_read_text(EssView *input, guint8 tag);
