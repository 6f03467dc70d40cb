#include "nss-ess/mime/span.h"

#include "nss-ess/error.h"
#include "nss-ess/mime/pages.h"

MimeSpan mime_span_of(GBytes *bytes)
{
    return (MimeSpan){g_bytes_ref(bytes), ess_view_of(bytes), FALSE};
}

MimeSpan mime_span_part(const MimeSpan *span, EssView part)
{
    return (MimeSpan){g_bytes_ref(span->owner), part, span->writable};
}

void mime_span_clear(MimeSpan *span)
{
    g_clear_pointer(&span->owner, g_bytes_unref);
    *span = (MimeSpan){0};
}

guint8 *mime_span_allocate(MimeSpan *room, gsize size, GError **error)
{
    guint8 *memory = g_try_malloc(size + 1);

    if (memory == NULL) {
        ess_fail(error, ESS_ERROR_LIMIT, _("There is not enough memory to read the message."));
        return NULL;
    }
    mime_ask_for_huge_pages(memory, size);
    *room = (MimeSpan){g_bytes_new_take(memory, size + 1), {memory, size}, TRUE};
    return memory;
}

guint8 *mime_span_reuse(MimeSpan *room, const MimeSpan *source, gsize size, GError **error)
{
    if (!source->writable || size > source->view.size)
        return mime_span_allocate(room, size, error);
    *room = mime_span_part(source, ess_view_head(source->view, size));
    return (guint8 *)room->view.data;
}
