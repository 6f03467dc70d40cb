/* Recovering a content key from its RecipientInfos, with the keys that the user has. */
#pragma once

#include "nss-ess/cms/symmetric-key.h"
#include "nss-ess/cms/unwrap.h"

typedef struct {
    PK11SymKey *key;       /* NULL when `locked`. */
    gboolean locked;       /* A password is needed, and may not be asked for. */
    gboolean conventional; /* Stock Thunderbird can get the key too. */
    /*
     * Unwrapping failed, and `key` is a random one (RFC 3218 section 2.3.2). Use it as if it were
     * real, and only then fail, with cms_fail_decryption().
     */
    gboolean substitute;
} CmsContentKey;

void cms_content_key_clear(CmsContentKey *key);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CmsContentKey, cms_content_key_clear)

/* `set` is the content of the SET. Asks for one password at most. */
gboolean cms_content_key_open(EssView set, const CmsKeyKind *kind, const CmsKeys *keys,
                              CmsContentKey *result, GError **error);

/*
 * The same for a key that is to be wrapped again, and that has decrypted its content already:
 * a failure here is not disguised.
 */
gboolean cms_content_key_export(EssView set, const CmsKeyKind *kind, CmsContentKey *result,
                                GError **error);
