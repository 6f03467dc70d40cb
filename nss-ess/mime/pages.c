#include "nss-ess/mime/pages.h"

#include <sys/mman.h>

void mime_ask_for_huge_pages(gpointer memory, gsize size)
{
    const gsize huge = (gsize)2 * 1024 * 1024;
    gsize skipped = huge - GPOINTER_TO_SIZE(memory) % huge;

    if (size > skipped + huge)
        (void)madvise(&((guint8 *)memory)[skipped], (size - skipped) / huge * huge, MADV_HUGEPAGE);
}

GString *mime_string_new(gsize size)
{
    GString *string = g_string_sized_new(size);

    mime_ask_for_huge_pages(string->str, size);
    return string;
}
