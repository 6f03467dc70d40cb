/* A view together with the memory that holds it, so that unwrapping can reuse that memory. */
#pragma once

#include "nss-ess/view.h"

typedef struct {
    GBytes *owner;
    EssView view;
    gboolean writable; /* The memory is ours, and nobody needs the bytes in `view` afterwards. */
} MimeSpan;

/* Each span holds a reference to its owner. */
MimeSpan mime_span_of(GBytes *bytes);
MimeSpan mime_span_part(const MimeSpan *span, EssView part);
void mime_span_clear(MimeSpan *span);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MimeSpan, mime_span_clear)

/* Makes `room` a span of new memory, and returns that memory. NULL if there is not enough. */
guint8 *mime_span_allocate(MimeSpan *room, gsize size, GError **error);

/* The same, for output that never overtakes the reading of `source`: in place if it is writable. */
guint8 *mime_span_reuse(MimeSpan *room, const MimeSpan *source, gsize size, GError **error);
