/* A borrowed run of bytes. Parsers hand out bounded sub-views and do no pointer arithmetic. */
#pragma once

#include <glib.h>
#include <string.h>

/* `data` is NULL only in a view that stands for something absent. */
typedef struct {
    const guint8 *data;
    gsize size;
} EssView;

static inline EssView ess_view_of(GBytes *bytes)
{
    gsize size = 0;
    const guint8 *data = g_bytes_get_data(bytes, &size);

    return (EssView){data != NULL ? data : (const guint8 *)"", size};
}

static inline EssView ess_view_of_string(const char *text)
{
    return (EssView){(const guint8 *)text, strlen(text)};
}

static inline GBytes *ess_view_dup(EssView view)
{
    return g_bytes_new(view.data, view.size);
}

/* The first `size` bytes, or all if there are fewer. */
static inline EssView ess_view_head(EssView view, gsize size)
{
    return (EssView){view.data, MIN(size, view.size)};
}

/* What is left after `size` bytes. */
static inline EssView ess_view_skip(EssView view, gsize size)
{
    size = MIN(size, view.size);
    return size == 0 ? view : (EssView){view.data + size, view.size - size};
}

/* The start of `view`, up to where `rest`, which lies inside it, begins. */
static inline EssView ess_view_before(EssView view, EssView rest)
{
    return ess_view_head(view, (gsize)(rest.data - view.data));
}

/* The end of `view`, from where `part`, which lies inside it, ends. */
static inline EssView ess_view_after(EssView view, EssView part)
{
    return ess_view_skip(view, ess_view_before(view, part).size + part.size);
}

static inline gboolean ess_view_equal(EssView a, EssView b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline gboolean ess_view_has_prefix(EssView view, const char *prefix)
{
    return ess_view_equal(ess_view_head(view, strlen(prefix)), ess_view_of_string(prefix));
}

/* `view`, which lies inside `owner`, as bytes that keep `owner` alive. */
static inline GBytes *ess_view_slice(EssView view, GBytes *owner)
{
    if (view.size == 0)
        return g_bytes_new_static("", 0);
    return g_bytes_new_from_bytes(owner, ess_view_before(ess_view_of(owner), view).size, view.size);
}

/* The rest of `view` from the first `needle` on, or an absent view. */
static inline EssView ess_view_find(EssView view, const char *needle)
{
    const guint8 *found =
        view.size > 0 ? memmem(view.data, view.size, needle, strlen(needle)) : NULL;

    return found != NULL ? ess_view_skip(view, (gsize)(found - view.data)) : (EssView){0};
}

static inline gboolean ess_view_equal_nocase(EssView view, const char *text)
{
    return view.size == strlen(text) &&
           g_ascii_strncasecmp((const char *)view.data, text, view.size) == 0;
}

/* Text that an editor saved as UTF-16, as UTF-8. NULL for anything else. */
static inline GBytes *ess_view_narrow(EssView view)
{
    gsize size = 0;
    char *text = ess_view_has_prefix(view, "\xFF\xFE") || ess_view_has_prefix(view, "\xFE\xFF")
                     ? g_convert((const char *)view.data, (gssize)view.size, "UTF-8", "UTF-16",
                                 NULL, &size, NULL)
                     : NULL;

    return text != NULL ? g_bytes_new_take(text, size) : NULL;
}
