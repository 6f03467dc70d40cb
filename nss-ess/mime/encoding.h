/* Transfer encodings and line ends. */
#pragma once

#include "nss-ess/mime/base64.h"
#include "nss-ess/mime/span.h"

typedef enum {
    MIME_IDENTITY,
    MIME_BASE64,
    MIME_QUOTED_PRINTABLE,
    MIME_UUENCODE,
    MIME_UNKNOWN_ENCODING, /* Decoded as MIME_IDENTITY. */
} MimeEncoding;

MimeEncoding mime_encoding_from_name(const char *name);

/* Fails only for lack of memory. */
gboolean mime_decode(const MimeSpan *encoded, MimeEncoding encoding, MimeSpan *decoded,
                     GError **error);

/* Decodes only the start of `encoded`, into `out`. */
#define MIME_PEEK_SIZE 96
EssView mime_peek(EssView encoded, MimeEncoding encoding, guint8 out[MIME_PEEK_SIZE]);

gboolean mime_has_bare_lf(EssView text);
/* A copy with CRLF for each bare LF. Fails only for lack of memory. */
gboolean mime_canonicalise(EssView text, MimeSpan *canonical, GError **error);
/* A copy without the ">" that an mbox puts before "From ". Fails only for lack of memory. */
gboolean mime_unquote_mbox(EssView text, MimeSpan *unquoted, GError **error);
