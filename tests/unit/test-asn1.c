/* The BER reader and the DER writer. */
#include "nss-ess/asn1/oid.h"
#include "nss-ess/asn1/reader.h"
#include "nss-ess/asn1/writer.h"
#include "nss-ess/ess.h"

#define VIEW(literal) ((EssView){(const guint8 *)(literal), sizeof(literal) - 1})

static void test_oid_known(void)
{
    const struct {
        const char *dotted;
        EssView content;
    } cases[] = {
        {"0.0", VIEW("\x00")},
        {"1.2.840.113549", VIEW("\x2A\x86\x48\x86\xF7\x0D")},
        {"2.5.4.0", VIEW("\x55\x04\x00")},
        {"2.999.3", VIEW("\x88\x37\x03")},
        {"2.25.18446744073709551616", VIEW("\x69\x82\x80\x80\x80\x80\x80\x80\x80\x80\x00")},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *dotted = ber_oid_to_string(cases[i].content);
        g_autoptr(GBytes) content = ber_oid_from_string(cases[i].dotted);

        g_assert_cmpstr(dotted, ==, cases[i].dotted);
        g_assert_true(ess_view_equal(ess_view_of(content), cases[i].content));
    }
}

static void test_oid_malformed(void)
{
    const char *texts[] = {"", "1", "1.", "3.1", "1.40", "1..2", "1.2.x", "1.2.-3", "1.2. 3"};
    const EssView contents[] = {VIEW(""), VIEW("\x2A\x86"), VIEW("\x2A\x80\x01")};

    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        g_assert_null(ber_oid_from_string(texts[i]));
    for (gsize i = 0; i < G_N_ELEMENTS(contents); i++)
        g_assert_null(ber_oid_to_string(contents[i]));
}

static guint64 random_number(GRand *random)
{
    return ((guint64)g_rand_int(random) << 32 | g_rand_int(random)) >>
           g_rand_int_range(random, 0, 64);
}

static void test_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(690);

    for (int round = 0; round < 2000; round++) {
        guint64 number = random_number(random);
        gint64 time = (gint64)(random_number(random) % 4000000000);
        gsize size = random_number(random) % 70000;
        g_autofree char *text = g_strnfill(size, 'x');
        g_autofree char *oid = g_strdup_printf("2.%" G_GUINT64_FORMAT ".%" G_GUINT64_FORMAT,
                                               random_number(random), random_number(random));
        g_auto(DerWriter) der = {0};

        der_open_sized(&der, BER_SEQUENCE, random_number(random) % 100000);
        der_put_uint(&der, BER_INTEGER, number);
        der_put_oid(&der, BER_OID, oid);
        der_put_time(&der, BER_GENERALIZED_TIME, time);
        der_put(&der, BER_UTF8_STRING, ess_view_of_string(text));
        der_close(&der);

        g_autoptr(GBytes) bytes = der_finish(&der);
        EssView input = ess_view_of(bytes);
        EssView fields;
        guint64 number_read = 0;
        gint64 time_read = 0;

        g_assert_false(ber_check(ess_view_head(input, input.size - 1), NULL, NULL));
        g_assert_true(ber_read(&input, BER_SEQUENCE, &fields));
        g_assert_cmpuint(g_bytes_get_size(bytes) - fields.size, ==,
                         fields.size < 128 ? 2 : 2 + (g_bit_storage(fields.size) + 7) / 8);
        g_assert_true(ber_read_uint(&fields, BER_INTEGER, &number_read));
        g_autofree char *oid_read = ber_read_oid(&fields, BER_OID);
        g_assert_true(ber_read_time(&fields, &time_read));
        g_autofree char *text_read = ber_read_text(&fields, BER_UTF8_STRING);
        g_assert_cmpuint(number_read, ==, number);
        g_assert_cmpstr(oid_read, ==, oid);
        g_assert_cmpint(time_read, ==, time);
        g_assert_cmpstr(text_read, ==, text);
        g_assert_cmpuint(input.size + fields.size, ==, 0);
    }
}

static void test_times(void)
{
    const struct {
        EssView encoded;
        gint64 time; /* 0 if malformed. */
    } cases[] = {
        {VIEW("\x17\x0D"
              "491231235959Z"),
         2524607999},
        {VIEW("\x17\x0D"
              "500101000000Z"),
         -631152000},
        {VIEW("\x17\x0B"
              "0001010000Z"),
         946684800},
        {VIEW("\x18\x13"
              "20000101010000+0100"),
         946684800},
        {VIEW("\x18\x11"
              "20000101000000.5Z"),
         946684800},
        {VIEW("\x18\x0F"
              "20001301000000Z"),
         0},
        {VIEW("\x17\x00"), 0},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        EssView input = cases[i].encoded;
        gint64 time = 0;

        g_assert_cmpint(ber_read_time(&input, &time), ==, cases[i].time != 0);
        g_assert_cmpint(time, ==, cases[i].time);
    }
}

static void test_constructed_string(void)
{
    EssView input = VIEW("\x24\x80\x04\x01x\x24\x06\x04\x00\x04\x02yz\x00\x00\x05\x00");
    g_autoptr(GBytes) octets = ber_read_octets(&input, BER_OCTET_STRING);

    g_assert_true(ess_view_equal(ess_view_of(octets), VIEW("xyz")));
    g_assert_cmpint(ber_peek(input), ==, BER_NULL);
}

static void test_bad_framing(void)
{
    const EssView cases[] = {
        VIEW(""),
        VIEW("\x30"),
        VIEW("\x30\x80"),
        VIEW("\x04\x80\x00\x00"),
        VIEW("\x30\x02\x04\x01x"),
        VIEW("\x04\x88\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"),
        VIEW("\x1F\x80"),
        VIEW("\x30\x02\x00\x00"),
        VIEW("\x04\x89\x01\x00\x00\x00\x00\x00\x00\x00\x00"),
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;

        g_assert_false(ber_check(cases[i], NULL, &error));
        g_assert_error(error, ESS_ERROR, ESS_ERROR_MALFORMED);
    }
}

static void test_set_is_sorted(void)
{
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SET);
    der_put_uint(&der, BER_INTEGER, 128);
    der_put_uint(&der, BER_INTEGER, 7);
    der_put_uint(&der, BER_INTEGER, 0);
    der_close_sorted(&der);

    g_autoptr(GBytes) bytes = der_finish(&der);
    g_assert_true(ess_view_equal(ess_view_of(bytes),
                                 VIEW("\x31\x0A\x02\x01\x00\x02\x01\x07\x02\x02\x00\x80")));
}

static void test_writer_stays_failed(void)
{
    g_auto(DerWriter) bad_value = {0};
    g_auto(DerWriter) left_open = {0};

    der_put_oid(&bad_value, BER_OID, "none");
    der_put_uint(&bad_value, BER_INTEGER, 1);
    g_assert_null(der_finish(&bad_value));
    der_open(&left_open, BER_SEQUENCE);
    g_assert_null(der_finish(&left_open));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/asn1/oid/known-values", test_oid_known);
    g_test_add_func("/asn1/oid/malformed", test_oid_malformed);
    g_test_add_func("/asn1/round-trip", test_round_trip);
    g_test_add_func("/asn1/times", test_times);
    g_test_add_func("/asn1/constructed-string", test_constructed_string);
    g_test_add_func("/asn1/bad-framing", test_bad_framing);
    g_test_add_func("/asn1/set-is-sorted", test_set_is_sorted);
    g_test_add_func("/asn1/writer-stays-failed", test_writer_stays_failed);
    return g_test_run();
}
