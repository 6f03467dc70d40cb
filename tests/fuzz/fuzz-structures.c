/* BER, labels, the ESS attributes, clearances and attribute certificates. */
#include "nss-ess/asn1/oid.h"
#include "nss-ess/ess/attributes.h"
#include "nss-ess/policy/attribute-certificate.h"
#include "nss-ess/policy/clearance-x509.h"
#include "tests/fuzz/harness.h"

static void read_as_each_type(EssView whole)
{
    EssView rest = whole;
    EssView octets;
    guint64 number = 0;
    gint64 time = 0;
    gsize bits = 0;
    guint8 tag = ber_peek(whole);

    ber_read_uint(&rest, tag, &number);
    rest = whole;
    ber_read_time(&rest, &time);
    rest = whole;
    if (ber_read_bits(&rest, tag, &octets, &bits))
        g_assert_cmpuint(bits, <=, octets.size * 8);
    rest = whole;
    g_free(ber_read_text(&rest, tag & (guint8)~BER_CONSTRUCTED));
}

static void walk(EssView input, guint depth)
{
    BerElement element;

    while (depth < 4 && ber_read_any(&input, &element)) {
        g_autofree char *dotted =
            element.tag == BER_OID ? ber_oid_to_string(element.content) : NULL;
        g_autoptr(GBytes) content = dotted != NULL ? ber_oid_from_string(dotted) : NULL;

        g_assert_true(dotted == NULL ||
                      (content != NULL && ess_view_equal(ess_view_of(content), element.content)));
        read_as_each_type(element.whole);
        if (element.tag & BER_CONSTRUCTED)
            walk(element.content, depth + 1);
    }
}

static void use_attributes(EssView input)
{
    g_autoptr(EssAttributes) attributes = ess_attributes_new();

    if (!ess_attributes_read(attributes, input, ESS_PLACE_SIGNED, NULL))
        return;
    if (ess_attributes_get_label(attributes) != NULL)
        harness_use_label(harness_policy(), ess_attributes_get_label(attributes),
                          harness_clearance());

    g_autoptr(EssAttributes) carried = ess_attributes_carry_over(attributes);
    g_auto(DerWriter) der = {0};
    ess_attributes_put(carried, &der, NULL);
}

static void use_clearances(GPtrArray *taken)
{
    g_autoptr(GPtrArray) clearances = taken;

    for (guint i = 0; clearances != NULL && i < clearances->len; i++) {
        g_autofree char *text = ess_clearance_to_string(clearances->pdata[i]);
        g_autoptr(EssClearance) stored = ess_clearance_from_string(text, NULL);
        g_autofree char *again = ess_clearance_to_string(stored);
        EssClearance *common = ess_clearance_intersect(stored, harness_clearance());

        g_assert_cmpstr(text, ==, again);
        g_clear_pointer(&common, ess_clearance_unref);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);
    g_autoptr(EssLabel) label = ess_label_decode(bytes, NULL);
    EssView input = ess_view_of(bytes);
    AttributeCertificate certificate;

    walk(input, 0);
    if (label != NULL)
        harness_use_label(harness_policy(), label, harness_clearance());
    use_attributes(input);
    use_clearances(clearances_from_attributes(input, NULL));
    use_clearances(clearances_from_constraints(input, NULL));
    if (attribute_certificate_decode(input, &certificate, NULL) &&
        attribute_certificate_check_extensions(&certificate, NULL))
        use_clearances(clearances_from_attributes(certificate.attributes, NULL));
    return 0;
}
