/* Finding certificates in the database and on tokens. */
#include "nss-ess/cms/certificate.h"
#include "nss-ess/cms/token-objects.h"
#include "nss-ess/error.h"

static void add_all(GPtrArray *certificates, CERTCertList *list)
{
    if (list == NULL)
        return;
    for (CERTCertListNode *node = CERT_LIST_HEAD(list); !CERT_LIST_END(node, list);
         node = CERT_LIST_NEXT(node))
        g_ptr_array_add(certificates, ess_certificate_ref(node->cert));
}

GPtrArray *ess_certificate_list_own(void)
{
    return cms_tokens_list_own();
}

/* NSS's own object for a certificate that was read straight from a token. */
static EssCertificate *dup_stored(EssCertificate *certificate)
{
    EssCertificate *stored = CERT_FindCertByDERCert(CERT_GetDefaultCertDB(), &certificate->derCert);

    return stored != NULL ? stored : ess_certificate_ref(certificate);
}

EssCertificate *cms_certificate_lookup(const CmsIdentifier *identifier)
{
    if (identifier->issuer.data != NULL) {
        CERTIssuerAndSN name = {.derIssuer = ess_item_of(identifier->issuer),
                                .serialNumber = ess_item_of(identifier->serial)};
        return CERT_FindCertByIssuerAndSN(CERT_GetDefaultCertDB(), &name);
    }

    g_autoptr(GPtrArray) stored = cms_tokens_list_all();
    for (guint i = 0; i < stored->len; i++) {
        if (cms_identifier_matches(identifier, stored->pdata[i]))
            return dup_stored(stored->pdata[i]);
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
            return dup_stored(owned->pdata[i]);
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
        found = choose(cms_tokens_list_all(), address, use, &cause);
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
