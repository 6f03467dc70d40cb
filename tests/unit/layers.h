/* What the tests of envelopes and the other content types share. */
#pragma once

#include "nss-ess/cms/nss-types.h"
#include "nss-ess/cms/unwrap.h"
#include "tests/support/fixture.h"

#define LAYERS_OTHER_TYPE "2.999.1"

/* Reproducible bytes. */
GBytes *layers_content(gsize size);
GBytes *layers_hex(const char *digits);
/* A copy of `bytes`, but for the bits of `mask` at `offset`. */
GBytes *layers_flip(GBytes *bytes, gsize offset, guint8 mask);
/* `bytes`, with the first occurrence of one OID replaced by another of the same length. */
GBytes *layers_swap_oid(GBytes *bytes, const char *from, const char *to);

/* A set of the fixture's identities, whose names have spaces between. */
EssRecipients *layers_recipients(const char *names, EssRecipientFlags flags);
/* An envelope's SET of RecipientInfos, without its tag; and the envelope with another. */
GBytes *layers_get_recipient_infos(GBytes *cms);
GBytes *layers_with_recipient_infos(GBytes *cms, GBytes *first, GBytes *second);

/* `openssl cms`, in DER and binary. The words are split at spaces; @NAME is NAME's certificate. */
GBytes *layers_openssl(GBytes *input, const char *format, ...) G_GNUC_PRINTF(2, 3);

/*
 * Opens a ContentInfo in place. Returns its content, or NULL after an error or when locked.
 * `keys` and `result` may be NULL.
 */
GBytes *layers_open(GBytes *cms, const CmsKeys *keys, CmsUnwrapped *result, GError **error);
/* The same, with one pre-shared key. Both strings are hexadecimal; `identifier` may be NULL. */
GBytes *layers_open_with(GBytes *cms, const char *identifier, const char *key, GError **error);

/* Makes a database with the key of the identity that a Python expression gives, and opens it. */
PK11SlotInfo *layers_add_token(const char *identity, const char *password);
EssCertificate *layers_certificate(const char *identity);

#define layers_assert_same(a, b)                                                                   \
    G_STMT_START                                                                                   \
    {                                                                                              \
        g_assert_nonnull(a);                                                                       \
        g_assert_true(g_bytes_equal(a, b));                                                        \
    }                                                                                              \
    G_STMT_END
