/* Our bulk base64 must agree with GLib's on everything. */
#include "nss-ess/mime/base64.h"

static void test_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2045);

    for (gsize size = 0; size < 400; size++) {
        g_autofree guint8 *bytes = g_malloc(size + 1);
        g_autoptr(GString) text = g_string_new(NULL);
        gsize decoded_size = 0;

        for (gsize i = 0; i < size; i++)
            bytes[i] = (guint8)g_rand_int(random);
        mime_append_base64(text, (EssView){bytes, size});

        g_autofree guint8 *decoded = g_base64_decode(text->str, &decoded_size);
        g_assert_cmpmem(decoded, decoded_size, bytes, size);
        g_assert_cmpuint(strcspn(text->str, "\r"), ==, MIN(76, (size + 2) / 3 * 4));
    }
}

static void test_agrees_on_junk(void)
{
    static const char junk[] = "\r\n\r\n= -\0\xFF";
    g_autoptr(GRand) random = g_rand_new_with_seed(4648);

    for (int round = 0; round < 20000; round++) {
        gsize size = (gsize)g_rand_int_range(random, 1, 200);
        int rarity = g_rand_int_range(random, 2, 60);
        g_autofree guint8 *text = g_malloc(size);
        g_autofree guint8 *theirs = g_malloc(size / 4 * 3 + 4);
        g_autofree guint8 *ours = g_malloc(size / 4 * 3 + 4);
        int states[3] = {0};
        guint saves[3] = {0};

        for (gsize i = 0; i < size; i++)
            text[i] = (guint8)(g_rand_int_range(random, 0, rarity) == 0
                                   ? junk[g_rand_int_range(random, 0, sizeof junk - 1)]
                                   : g_rand_int_range(random, 'a', 'z'));

        EssView view = {text, size};
        gsize expected = g_base64_decode_step((char *)text, size, theirs, &states[0], &saves[0]);
        gsize found = mime_base64_decode_step(view, ours, &states[1], &saves[1]);
        g_assert_cmpmem(ours, found, theirs, expected);

        gsize in_place = mime_base64_decode_step(view, text, &states[2], &saves[2]);
        g_assert_cmpmem(text, in_place, theirs, expected);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/base64/round-trip", test_round_trip);
    g_test_add_func("/base64/agrees-with-glib-on-junk", test_agrees_on_junk);
    return g_test_run();
}
