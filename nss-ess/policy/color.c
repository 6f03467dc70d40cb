#include "nss-ess/policy/color.h"

#include <string.h>

/* The sixteen that the SPIF schema lists, with its "fuschia", then others from CSS. */
static const char *const named_colors[][2] = {
    {"aqua", "#00ffff"},   {"black", "#000000"},   {"blue", "#0000ff"},    {"fuschia", "#ff00ff"},
    {"gray", "#808080"},   {"green", "#008000"},   {"lime", "#00ff00"},    {"maroon", "#800000"},
    {"navy", "#000080"},   {"olive", "#808000"},   {"purple", "#800080"},  {"red", "#ff0000"},
    {"silver", "#c0c0c0"}, {"teal", "#008080"},    {"white", "#ffffff"},   {"yellow", "#ffff00"},
    {"brown", "#a52a2a"},  {"cyan", "#00ffff"},    {"fuchsia", "#ff00ff"}, {"gold", "#ffd700"},
    {"grey", "#808080"},   {"magenta", "#ff00ff"}, {"orange", "#ffa500"},  {"pink", "#ffc0cb"},
};

char *color_parse(const char *text)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);

    g_strstrip(lower);
    for (gsize i = 0; i < G_N_ELEMENTS(named_colors); i++) {
        if (g_str_equal(lower, named_colors[i][0]))
            return g_strdup(named_colors[i][1]);
    }
    if (lower[0] != '#' || strspn(&lower[1], "0123456789abcdef") != strlen(&lower[1]))
        return NULL;
    if (strlen(lower) == strlen("#rgb"))
        return g_strdup_printf("#%c%c%c%c%c%c", lower[1], lower[1], lower[2], lower[2], lower[3],
                               lower[3]);
    return strlen(lower) == strlen("#rrggbb") ? g_steal_pointer(&lower) : NULL;
}

/* x to the power of 2.4, for x up to 1: the square, times its fifth root by Newton's method. */
static double apply_gamma(double x)
{
    double root = 1;

    for (int step = 0; step < 16; step++)
        root = (4 * root + x * x / (root * root * root * root)) / 5;
    return x * x * root;
}

static double linear_channel(const char *digits)
{
    double value = (g_ascii_xdigit_value(digits[0]) * 16 + g_ascii_xdigit_value(digits[1])) / 255.0;

    return value <= 0.04045 ? value / 12.92 : apply_gamma((value + 0.055) / 1.055);
}

/* WCAG 2's relative luminance and contrast ratio. The better of the two is never under 4.58. */
const char *color_get_readable_text(const char *background)
{
    double luminance = 0.2126 * linear_channel(&background[1]) +
                       0.7152 * linear_channel(&background[3]) +
                       0.0722 * linear_channel(&background[5]);

    return (luminance + 0.05) / 0.05 >= 1.05 / (luminance + 0.05) ? "#000000" : "#ffffff";
}
