/* The library exports this function only under its private name. */
#define CERT_DecodeDERCertificate __CERT_DecodeDERCertificate // NOLINT(*-reserved-identifier)

#include "nss-ess/cms/token-objects.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/certificate.h"

/* CKO_TRUST of PKCS #11 3.2, which newer builds of NSS write beside their own class. */
#define CLASS_STANDARD_TRUST 0x0000000BUL

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PK11GenericObject, PK11_DestroyGenericObjects)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SECKEYPrivateKeyList, SECKEY_DestroyPrivateKeyList)

static GBytes *read_attribute(PK11GenericObject *object, CK_ATTRIBUTE_TYPE type)
{
    g_auto(SECItem) value = {0};

    if (PK11_ReadRawAttribute(PK11_TypeGeneric, object, type, &value) != SECSuccess)
        return NULL;
    return ess_view_dup(ess_view_of_item(&value));
}

static GHashTable *set_new(void)
{
    return g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
}

/* Adds one attribute of each object of a class. */
static void collect(GHashTable *set, PK11SlotInfo *slot, CK_OBJECT_CLASS class,
                    CK_ATTRIBUTE_TYPE type)
{
    g_autoptr(PK11GenericObject) objects = PK11_FindGenericObjects(slot, class);

    for (PK11GenericObject *at = objects; at != NULL; at = PK11_GetNextGenericObject(at)) {
        GBytes *value = read_attribute(at, type);

        if (value != NULL)
            g_hash_table_add(set, value);
    }
}

static GPtrArray *list_slots(void)
{
    g_autoptr(PK11SlotList) list =
        PK11_GetAllTokens(CKM_INVALID_MECHANISM, PR_FALSE, PR_FALSE, NULL);
    GPtrArray *slots = g_ptr_array_new_with_free_func((GDestroyNotify)PK11_FreeSlot);

    for (PK11SlotListElement *at = list != NULL ? list->head : NULL; at != NULL; at = at->next)
        g_ptr_array_add(slots, PK11_ReferenceSlot(at->slot));
    return slots;
}

static void add_if_own(GPtrArray *certificates, EssCertificate *certificate)
{
    if (certificate != NULL && CERT_IsUserCert(certificate) &&
        !g_ptr_array_find(certificates, certificate, NULL))
        g_ptr_array_add(certificates, ess_certificate_ref(certificate));
}

static void add_by_private_keys(GPtrArray *certificates, PK11SlotInfo *slot)
{
    g_autoptr(SECKEYPrivateKeyList) keys = PK11_ListPrivKeysInSlot(slot, NULL, NULL);

    if (keys == NULL)
        return;
    for (SECKEYPrivateKeyListNode *at = PRIVKEY_LIST_HEAD(keys); !PRIVKEY_LIST_END(at, keys);
         at = PRIVKEY_LIST_NEXT(at)) {
        g_autoptr(CERTCertList) list = PK11_GetCertsMatchingPrivateKey(at->key);

        for (CERTCertListNode *node = list != NULL ? CERT_LIST_HEAD(list) : NULL;
             node != NULL && !CERT_LIST_END(node, list); node = CERT_LIST_NEXT(node))
            add_if_own(certificates, node->cert);
    }
}

/* A locked token hides its private keys, but not their public halves. */
static void add_by_public_keys(GPtrArray *certificates, PK11SlotInfo *slot)
{
    g_autoptr(GHashTable) key_ids = set_new();
    g_autoptr(PK11GenericObject) objects = PK11_FindGenericObjects(slot, CKO_CERTIFICATE);

    collect(key_ids, slot, CKO_PUBLIC_KEY, CKA_ID);
    for (PK11GenericObject *at = objects; at != NULL; at = PK11_GetNextGenericObject(at)) {
        g_autoptr(GBytes) id = read_attribute(at, CKA_ID);
        g_autoptr(GBytes) der =
            id != NULL && g_hash_table_contains(key_ids, id) ? read_attribute(at, CKA_VALUE) : NULL;
        g_autoptr(EssCertificate) certificate =
            der != NULL ? cms_certificate_import(ess_view_of(der)) : NULL;

        add_if_own(certificates, certificate);
    }
}

gboolean cms_token_is_locked(PK11SlotInfo *slot)
{
    return slot != NULL && PK11_NeedLogin(slot) && !PK11_IsLoggedIn(slot, NULL);
}

GPtrArray *cms_tokens_list_own(void)
{
    g_autoptr(GPtrArray) slots = list_slots();
    GPtrArray *certificates = cms_certificate_array_new();

    for (guint i = 0; i < slots->len; i++) {
        if (cms_token_is_locked(slots->pdata[i]))
            add_by_public_keys(certificates, slots->pdata[i]);
        else
            add_by_private_keys(certificates, slots->pdata[i]);
    }
    return certificates;
}

/* Trust objects hold a serial number as DER, or if they are very old, as its content. */
static gboolean has_own_trust(GHashTable *serials, EssCertificate *certificate)
{
    g_autoptr(GBytes) content = ess_view_dup(ess_view_of_item(&certificate->serialNumber));
    g_auto(DerWriter) der = {0};

    der_put(&der, BER_INTEGER, ess_view_of(content));

    g_autoptr(GBytes) whole = der_finish(&der);
    return whole == NULL || g_hash_table_contains(serials, whole) ||
           g_hash_table_contains(serials, content);
}

/* Only NSS's own object for a certificate knows that it is trusted, or distrusted, by name. */
static EssCertificate *decode(GBytes *der, GHashTable *trusted_serials)
{
    SECItem item = ess_item_of(ess_view_of(der));
    g_autoptr(EssCertificate) certificate = CERT_DecodeDERCertificate(&item, PR_TRUE, NULL);

    if (certificate == NULL)
        return NULL;
    if (has_own_trust(trusted_serials, certificate))
        return cms_certificate_import(ess_view_of(der));

    /* This is what NSS notes after its scan finds nothing. Without it, validation would scan. */
    certificate->trust = PORT_ArenaZNew(certificate->arena, CERTCertTrust);
    return g_steal_pointer(&certificate);
}

static void add_all(GPtrArray *certificates, PK11SlotInfo *slot, GHashTable *trusted_serials)
{
    g_autoptr(PK11GenericObject) objects = PK11_FindGenericObjects(slot, CKO_CERTIFICATE);

    for (PK11GenericObject *at = objects; at != NULL; at = PK11_GetNextGenericObject(at)) {
        g_autoptr(GBytes) der = read_attribute(at, CKA_VALUE);
        EssCertificate *certificate = der != NULL ? decode(der, trusted_serials) : NULL;

        if (certificate != NULL)
            g_ptr_array_add(certificates, certificate);
    }
}

GPtrArray *cms_tokens_list_all(void)
{
    g_autoptr(GPtrArray) slots = list_slots();
    g_autoptr(GHashTable) serials = set_new();
    GPtrArray *certificates = cms_certificate_array_new();

    for (guint i = 0; i < slots->len; i++) {
        collect(serials, slots->pdata[i], CKO_NSS_TRUST, CKA_SERIAL_NUMBER);
        collect(serials, slots->pdata[i], CLASS_STANDARD_TRUST, CKA_SERIAL_NUMBER);
    }
    for (guint i = 0; i < slots->len; i++) {
        if (!PK11_HasRootCerts(slots->pdata[i]))
            add_all(certificates, slots->pdata[i], serials);
    }
    return certificates;
}
