/* The colours of markings. */
#pragma once

#include <glib.h>

/* For a class that has no colour, and a label that has no known class. */
#define COLOR_NEUTRAL "#d7d7db"

/* A colour name, "#RGB" or "#RRGGBB" as "#rrggbb", or NULL. */
char *color_parse(const char *text);

/* Black or white, whichever contrasts more with this "#rrggbb". */
const char *color_get_readable_text(const char *background);
