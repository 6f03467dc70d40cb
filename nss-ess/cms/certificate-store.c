/* Finding certificates in the database and on tokens. */
#include "nss-ess/cms/certificate.h"
#include "nss-ess/error.h"

static void add_all(GPtrArray *certificates, CERTCertList *list)
{
    if (list == NULL)
        return;
    for (CERTCertListNode *node = CERT_LIST_HEAD(list); !CERT_LIST_END(node, list);
         node = CERT_LIST_NEXT(node))
        g_ptr_array_add(certificates, ess_certificate_ref(node->cert));
}

static void add_stored(GPtrArray *certificates, PK11SlotInfo *slot)
{
    g_autoptr(CERTCertList) list = PK11_ListCertsInSlot(slot);

    add_all(certificates, list);
}

/* NULL if the object lacks it. */
static GBytes *read_attribute(PK11GenericObject *object, CK_ATTRIBUTE_TYPE type)
{
    g_auto(SECItem) value = {0};

    if (PK11_ReadRawAttribute(PK11_TypeGeneric, object, type, &value) != SECSuccess ||
        value.len == 0)
        return NULL;
    return ess_view_dup(ess_view_of_item(&value));
}

static void add_key_identifiers(GHashTable *identifiers, PK11SlotInfo *slot, CK_OBJECT_CLASS kind)
{
    PK11GenericObject *keys = PK11_FindGenericObjects(slot, kind);

    for (PK11GenericObject *key = keys; key != NULL; key = PK11_GetNextGenericObject(key)) {
        GBytes *identifier = read_attribute(key, CKA_ID);

        if (identifier != NULL)
            g_hash_table_add(identifiers, identifier);
    }
    PK11_DestroyGenericObjects(keys);
}

/*
 * Matches certificates to keys by CKA_ID, since decoding every correspondent's certificate would
 * stall the caller. A locked token shows only the public half of each pair.
 */
static void add_own(GPtrArray *certificates, PK11SlotInfo *slot)
{
    g_autoptr(GHashTable) identifiers =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);

    add_key_identifiers(identifiers, slot, CKO_PUBLIC_KEY);
    add_key_identifiers(identifiers, slot, CKO_PRIVATE_KEY);

    PK11GenericObject *stored = PK11_FindGenericObjects(slot, CKO_CERTIFICATE);
    for (PK11GenericObject *at = stored; at != NULL; at = PK11_GetNextGenericObject(at)) {
        g_autoptr(GBytes) identifier = read_attribute(at, CKA_ID);
        g_autoptr(GBytes) der = identifier != NULL && g_hash_table_contains(identifiers, identifier)
                                    ? read_attribute(at, CKA_VALUE)
                                    : NULL;
        if (der == NULL)
            continue;

        SECItem item = ess_item_of(ess_view_of(der));
        g_autoptr(EssCertificate) found = CERT_FindCertByDERCert(CERT_GetDefaultCertDB(), &item);
        if (found != NULL && CERT_IsUserCert(found))
            g_ptr_array_add(certificates, g_steal_pointer(&found));
    }
    PK11_DestroyGenericObjects(stored);
}

/* Slot by slot, because PK11_ListCerts() logs in to every token first. */
static GPtrArray *list_by_slot(void (*add)(GPtrArray *certificates, PK11SlotInfo *slot))
{
    GPtrArray *certificates = cms_certificate_array_new();
    PK11SlotList *slots = PK11_GetAllTokens(CKM_INVALID_MECHANISM, PR_FALSE, PR_FALSE, NULL);

    if (slots == NULL)
        return certificates;
    for (PK11SlotListElement *at = slots->head; at != NULL; at = at->next) {
        if (!PK11_HasRootCerts(at->slot))
            add(certificates, at->slot);
    }
    PK11_FreeSlotList(slots);
    return certificates;
}

GPtrArray *ess_certificate_list_own(void)
{
    return list_by_slot(add_own);
}

EssCertificate *cms_certificate_lookup(const CmsIdentifier *identifier)
{
    if (identifier->issuer.data != NULL) {
        CERTIssuerAndSN name = {.derIssuer = ess_item_of(identifier->issuer),
                                .serialNumber = ess_item_of(identifier->serial)};
        return CERT_FindCertByIssuerAndSN(CERT_GetDefaultCertDB(), &name);
    }

    g_autoptr(GPtrArray) stored = list_by_slot(add_stored);
    for (guint i = 0; i < stored->len; i++) {
        if (cms_identifier_matches(identifier, stored->pdata[i]))
            return ess_certificate_ref(stored->pdata[i]);
    }
    return NULL;
}

/* What NSS finds without reading every certificate: those of one subject, by its first address. */
static GPtrArray *list_likely(const char *address)
{
    GPtrArray *certificates = cms_certificate_array_new();
    CERTCertDBHandle *database = CERT_GetDefaultCertDB();
    g_autofree char *lower = g_ascii_strdown(address, -1);
    g_autoptr(EssCertificate) best = CERT_FindCertByNicknameOrEmailAddr(database, lower);
    g_autoptr(CERTCertList) list =
        best != NULL ? CERT_CreateSubjectCertList(NULL, database, &best->derSubject, 0, PR_FALSE)
                     : NULL;

    add_all(certificates, list);
    return certificates;
}

static int compare_newest_first(gconstpointer a, gconstpointer b)
{
    PRTime starts[2] = {0, 0};
    PRTime end = 0;

    CERT_GetCertTimes(*(EssCertificate *const *)a, &starts[0], &end);
    CERT_GetCertTimes(*(EssCertificate *const *)b, &starts[1], &end);
    return (starts[0] < starts[1]) - (starts[0] > starts[1]);
}

/* Takes `candidates`. `cause` keeps the first objection. */
static EssCertificate *choose(GPtrArray *candidates, const char *address, EssKeyUse use,
                              GError **cause)
{
    g_autoptr(GPtrArray) owned = candidates;

    g_ptr_array_sort(owned, compare_newest_first);
    for (guint i = 0; i < owned->len; i++) {
        if (ess_certificate_has_address(owned->pdata[i], address) &&
            ess_certificate_validate(owned->pdata[i], use, *cause == NULL ? cause : NULL))
            return ess_certificate_ref(owned->pdata[i]);
    }
    return NULL;
}

EssCertificate *ess_certificate_find(const char *address, EssKeyUse use, GError **error)
{
    g_return_val_if_fail(address != NULL, NULL);

    g_autoptr(GError) cause = NULL;
    GPtrArray *first = use == ESS_USE_SIGN ? ess_certificate_list_own() : list_likely(address);
    EssCertificate *found = choose(first, address, use, &cause);

    if (found == NULL && use != ESS_USE_SIGN)
        found = choose(list_by_slot(add_stored), address, use, &cause);
    if (found != NULL)
        return found;

    g_autofree char *shown = ess_text_clean(address);
    if (cause != NULL)
        ess_fail(error, ESS_ERROR_CERTIFICATE, _("The certificate for %s cannot be used. %s"),
                 shown, cause->message);
    else if (use == ESS_USE_SIGN)
        ess_fail(error, ESS_ERROR_CERTIFICATE,
                 _("There is no signing key for %s. Import its certificate and private key."),
                 shown);
    else
        ess_fail(error, ESS_ERROR_CERTIFICATE,
                 _("There is no certificate for %s. Import it, or ask them for a signed message."),
                 shown);
    return NULL;
}
