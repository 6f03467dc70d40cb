/* Faulting a large buffer in page by page would cost as much as the work of filling it. */
#pragma once

#include <glib.h>

/* A hint to the kernel about memory that has not been touched yet. */
void mime_ask_for_huge_pages(gpointer memory, gsize size);

/* An empty string with room for `size` bytes. */
GString *mime_string_new(gsize size);
