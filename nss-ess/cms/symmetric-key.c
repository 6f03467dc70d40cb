#include "nss-ess/cms/symmetric-key.h"

#include "nss-ess/error.h"

#define DEFAULT_SIZE 32
#define MAX_SIZE 128

PK11SymKey *cms_key_generate(const CmsKeyKind *kind)
{
    g_autoptr(PK11SlotInfo) slot = PK11_GetInternalSlot();
    int size = kind->size > 0 ? (int)kind->size : DEFAULT_SIZE;

    return slot != NULL ? PK11_KeyGen(slot, kind->mechanism, NULL, size, NULL) : NULL;
}

static gboolean suits(const CmsKeyKind *kind, gsize size)
{
    return kind->size > 0 ? size == kind->size : size > 0 && size <= MAX_SIZE;
}

PK11SymKey *cms_key_import(const CmsKeyKind *kind, EssView value)
{
    g_autoptr(PK11SlotInfo) slot = PK11_GetInternalSlot();
    SECItem item = ess_item_of(value);

    if (slot == NULL || !suits(kind, value.size))
        return NULL;
    return PK11_ImportSymKey(slot, kind->mechanism, PK11_OriginUnwrap, kind->operation, &item,
                             NULL);
}

PK11SymKey *cms_key_check_size(const CmsKeyKind *kind, PK11SymKey *key)
{
    if (key == NULL)
        return NULL;

    g_autoptr(PK11SlotInfo) slot = PK11_GetSlotFromKey(key);
    gsize size = PK11_GetKeyLength(key);

    /* Some tokens do not tell the size of a key that they have unwrapped. NSS's own does. */
    if ((size > 0 || PK11_IsInternal(slot)) && !suits(kind, size))
        g_clear_pointer(&key, PK11_FreeSymKey);
    return key;
}

gboolean cms_key_check_aes(GBytes *value, GError **error)
{
    gsize size = g_bytes_get_size(value);

    return size == 16 || size == 24 || size == 32 ||
           ess_fail(error, ESS_ERROR_UNSUPPORTED,
                    _("A pre-shared key must be an AES key of 16, 24 or 32 bytes."));
}
