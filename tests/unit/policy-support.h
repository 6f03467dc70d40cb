/* What the tests of labels, policies and clearances share. */
#pragma once

#include "nss-ess/ess/label.h"
#include "tests/support/fixture.h"

#define EXAMPLE_OID "1.3.6.1.4.1.32473.1"

/* A SPIF named T. `classes` and `rest` are XML; LOW (lacv 9) and HIGH (lacv 2) are always there. */
#define SPIF(classes, rest)                                                                        \
    "<SPIF><securityPolicyId name='T' id='1.2.3'/><securityClassifications>"                       \
    "<securityClassification name='HIGH' lacv='2' hierarchy='20'/>"                                \
    "<securityClassification name='LOW' lacv='9' hierarchy='10'/>" classes                         \
    "</securityClassifications>" rest "</SPIF>"

/* One tag set, named S, with the OID 1.2.3.1. */
#define SET(tags)                                                                                  \
    "<securityCategoryTagSets><securityCategoryTagSet name='S' id='1.2.3.1'>" tags                 \
    "</securityCategoryTagSet></securityCategoryTagSets>"
#define TAG(attributes, values)                                                                    \
    "<securityCategoryTag " attributes ">" values "</securityCategoryTag>"

static inline GBytes *bytes_of(const char *text)
{
    return g_bytes_new(text, strlen(text));
}

/* Hexadecimal, with any spaces. "(" and ")" write the length of what lies between them. */
static inline GBytes *bytes_of_hex(const char *hex)
{
    GByteArray *bytes = g_byte_array_new();
    guint open[8];
    guint depth = 0;

    for (const char *at = hex; *at != '\0'; at++) {
        guint8 octet = 0;

        if (*at == ')') {
            g_assert_cmpuint(depth, >, 0);
            guint start = open[--depth];
            g_assert_cmpuint(bytes->len - start - 1, <, 128);
            bytes->data[start] = (guint8)(bytes->len - start - 1);
        } else if (*at == '(') {
            g_assert_cmpuint(depth, <, G_N_ELEMENTS(open));
            open[depth++] = bytes->len;
            g_byte_array_append(bytes, &octet, 1);
        } else if (*at != ' ') {
            octet = (guint8)(g_ascii_xdigit_value(at[0]) * 16 + g_ascii_xdigit_value(at[1]));
            g_byte_array_append(bytes, &octet, 1);
            at++;
        }
    }
    return g_byte_array_free_to_bytes(bytes);
}

/* Takes the bytes. NULL gives NULL, for a corpus that is absent. */
static inline EssPolicy *policy_take(GBytes *bytes)
{
    g_autoptr(GBytes) xml = bytes;
    g_autoptr(GError) error = NULL;
    EssPolicy *policy = xml != NULL ? ess_policy_parse(xml, &error) : NULL;

    g_assert_no_error(error);
    return policy;
}

static inline EssPolicy *policy_of(const char *xml)
{
    return policy_take(bytes_of(xml));
}

static inline EssPolicy *example_policy(void)
{
    return policy_take(fixture_source("policies/example-company.xml"));
}

static inline EssLabel *label_take(GBytes *bytes)
{
    g_autoptr(GBytes) ber = bytes;
    g_autoptr(GError) error = NULL;
    EssLabel *label = ess_label_decode(ber, &error);

    g_assert_no_error(error);
    return label;
}

/* From "CLASS;SET=VALUE;SET=VALUE". */
static inline EssLabel *label_with_mark(const EssPolicy *policy, const char *words,
                                        const char *mark)
{
    g_auto(GStrv) parts = g_strsplit(words, ";", -1);
    g_autoptr(GError) error = NULL;
    EssLabel *label =
        ess_policy_build_label(policy, parts[0], (const char *const *)&parts[1], mark, &error);

    g_assert_no_error(error);
    return label;
}

static inline EssLabel *label_of(const EssPolicy *policy, const char *words)
{
    return label_with_mark(policy, words, NULL);
}

/* From "UP TO THIS CLASS;SET=VALUE;SET=VALUE". */
static inline EssClearance *clearance_of(const EssPolicy *policy, const char *words)
{
    g_auto(GStrv) parts = g_strsplit(words, ";", -1);
    g_autoptr(GError) error = NULL;
    EssClearance *clearance =
        ess_clearance_new(policy, parts[0], NULL, (const char *const *)&parts[1], &error);

    g_assert_no_error(error);
    return clearance;
}

static inline void assert_marking(const EssPolicy *policy, const EssLabel *label,
                                  const char *language, const char *expected)
{
    g_autoptr(EssMarking) marking = ess_marking_new(policy, label, language);

    g_assert_cmpstr(marking->text, ==, expected);
}

static inline void assert_says(const char *text, const char *part)
{
    if (text == NULL || strstr(text, part) == NULL)
        g_error("expected “%s” in: %s", part, text);
}

/* With a NULL `part`, that there is no error. */
static inline void assert_fault(const GError *error, EssError code, const char *part)
{
    if (part == NULL) {
        g_assert_no_error(error);
        return;
    }
    assert_says(error != NULL ? error->message : NULL, part);
    g_assert_error(error, ESS_ERROR, (int)code);
}

static inline void assert_joined(GStrv taken, const char *expected)
{
    g_auto(GStrv) words = taken;
    g_autofree char *joined = g_strjoinv(";", words);

    g_assert_cmpstr(joined, ==, expected);
}
