/* A digest of what the database holds that can change a verdict. */
#include "nss-ess/cms/nss-types.h"
#include "nss-ess/ess.h"

/* Of PKCS #11 3.2, which newer builds of NSS use for trust. */
#define STANDARD_TRUST 0x0000000BUL
#define STANDARD_TRUST_FOR_MAIL 0x0000062FUL

#define NO_ATTRIBUTE ((CK_ATTRIBUTE_TYPE)-1)

/* A handle is an object's lasting row number, so it stands for an object that never changes. */
static void add_objects(GChecksum *sum, PK11SlotInfo *slot, CK_OBJECT_CLASS class_,
                        CK_ATTRIBUTE_TYPE changeable)
{
    PK11GenericObject *objects = PK11_FindGenericObjects(slot, class_);

    for (PK11GenericObject *at = objects; at != NULL; at = PK11_GetNextGenericObject(at)) {
        CK_OBJECT_HANDLE handle = PK11_GetObjectHandle(PK11_TypeGeneric, at, NULL);
        g_auto(SECItem) value = {0};

        g_checksum_update(sum, (const guchar *)&handle, sizeof handle);
        if (changeable != NO_ATTRIBUTE &&
            PK11_ReadRawAttribute(PK11_TypeGeneric, at, changeable, &value) == SECSuccess)
            g_checksum_update(sum, value.data, value.len);
    }
    if (objects != NULL)
        PK11_DestroyGenericObjects(objects);
}

char *ess_database_dup_stamp(void)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    g_autoptr(PK11SlotInfo) slot = PK11_GetInternalKeySlot();

    if (slot != NULL) {
        add_objects(sum, slot, CKO_CERTIFICATE, NO_ATTRIBUTE);
        add_objects(sum, slot, CKO_PUBLIC_KEY, NO_ATTRIBUTE);
        add_objects(sum, slot, CKO_NSS_TRUST, CKA_TRUST_EMAIL_PROTECTION);
        add_objects(sum, slot, STANDARD_TRUST, STANDARD_TRUST_FOR_MAIL);
        add_objects(sum, slot, CKO_NSS_CRL, CKA_VALUE);
    }
    return g_strdup(g_checksum_get_string(sum));
}
