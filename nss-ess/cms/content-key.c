#include "nss-ess/cms/content-key.h"

#include "nss-ess/cms/failure.h"
#include "nss-ess/cms/key-agreement.h"
#include "nss-ess/cms/key-transport.h"
#include "nss-ess/cms/key-wrap.h"
#include "nss-ess/cms/token-objects.h"

/* Up to here, asking the database for each recipient is quicker than listing its certificates. */
#define FEW_RECIPIENTS 32

typedef struct {
    const CmsKeyKind *kind;
    const CmsKeys *keys;
    gboolean exporting;
    GArray *recipients;
    CmsContentKey *result;
    GPtrArray *own;   /* The user's certificates, listed when first needed. */
    GError *obstacle; /* Why the first recipient that was the user's could not be used. */
    gboolean tried;   /* A key was used, so that a failure has to stay vague. */
    gboolean prompted;
    gboolean needs_password;
} Search;

static void search_clear(Search *search)
{
    g_clear_pointer(&search->recipients, g_array_unref);
    g_clear_pointer(&search->own, g_ptr_array_unref);
    g_clear_error(&search->obstacle);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Search, search_clear)

void cms_content_key_clear(CmsContentKey *key)
{
    g_clear_pointer(&key->key, PK11_FreeSymKey);
}

static const CmsRecipient *get_recipient(const Search *search, guint index)
{
    return &g_array_index(search->recipients, CmsRecipient, index);
}

static GError **first_obstacle(Search *search)
{
    return search->obstacle == NULL ? &search->obstacle : NULL;
}

/* ---- Pre-shared keys ------------------------------------------------------------------------ */

static void try_shared_key(Search *search, const CmsRecipient *recipient,
                           const CmsSharedKey *shared)
{
    CmsKeyWrap wrap;

    if (shared->identifier != NULL &&
        !ess_view_equal(ess_view_of(shared->identifier), recipient->identifier.key_id))
        return;
    if (!cms_key_wrap_read(recipient->algorithm, &wrap, first_obstacle(search)))
        return;

    g_autoptr(PK11SymKey) wrapping = cms_key_import(&wrap.key, ess_view_of(shared->key));
    search->tried = TRUE;
    if (wrapping != NULL)
        search->result->key =
            cms_key_unwrap(&wrap, wrapping, recipient->encrypted_key, search->kind);
}

static void try_shared_keys(Search *search)
{
    const GPtrArray *shared = search->keys->shared_keys;

    for (guint i = 0; shared != NULL && i < search->recipients->len; i++) {
        const CmsRecipient *recipient = get_recipient(search, i);

        if (recipient->kind != CMS_RECIPIENT_SHARED_KEY)
            continue;
        for (guint k = 0; k < shared->len && search->result->key == NULL; k++)
            try_shared_key(search, recipient, shared->pdata[k]);
    }
}

/* ---- Private keys --------------------------------------------------------------------------- */

static EssCertificate *find_own_certificate(Search *search, const CmsIdentifier *identifier)
{
    if (identifier->issuer.data != NULL && search->recipients->len <= FEW_RECIPIENTS) {
        CERTIssuerAndSN name = {.derIssuer = ess_item_of(identifier->issuer),
                                .serialNumber = ess_item_of(identifier->serial)};
        g_autoptr(EssCertificate) found = PK11_FindCertByIssuerAndSN(NULL, &name, NULL);

        return found != NULL && CERT_IsUserCert(found) ? g_steal_pointer(&found) : NULL;
    }

    if (search->own == NULL)
        search->own = cms_tokens_list_own();
    for (guint i = 0; i < search->own->len; i++) {
        if (cms_identifier_matches(identifier, search->own->pdata[i]))
            return ess_certificate_ref(search->own->pdata[i]);
    }
    return NULL;
}

/* Logging in here keeps NSS from asking again at each of the calls that follow. */
static gboolean unlock(Search *search, PK11SlotInfo *slot)
{
    if (!cms_token_is_locked(slot))
        return TRUE;
    if (!search->keys->no_prompt && !search->prompted) {
        search->prompted = TRUE;
        if (PK11_Authenticate(slot, PR_TRUE, NULL) == SECSuccess)
            return TRUE;
    }
    search->needs_password = TRUE;
    return FALSE;
}

/* Returns whether a private key was used. A second one never is, lest the first failure show. */
static gboolean try_private_key(Search *search, const CmsRecipient *recipient)
{
    gboolean transport = recipient->kind == CMS_RECIPIENT_TRANSPORT;
    CmsContentKey *result = search->result;

    if (!transport && recipient->kind != CMS_RECIPIENT_AGREEMENT)
        return FALSE;

    g_autoptr(EssCertificate) certificate = find_own_certificate(search, &recipient->identifier);
    if (certificate == NULL ||
        !(transport ? cms_key_transport_check : cms_key_agreement_check)(
            recipient, &result->conventional, first_obstacle(search)) ||
        !unlock(search, certificate->slot))
        return FALSE;

    g_autoptr(SECKEYPrivateKey) private_key = PK11_FindKeyByAnyCert(certificate, NULL);
    if (private_key == NULL)
        return FALSE;
    search->tried = TRUE;
    if (transport && search->exporting)
        result->key = cms_key_transport_export(recipient, private_key, search->kind);
    if (result->key == NULL)
        result->key = (transport ? cms_key_transport_open : cms_key_agreement_open)(
            recipient, certificate, private_key, search->kind);
    return TRUE;
}

static gboolean try_private_keys(Search *search)
{
    for (guint i = 0; i < search->recipients->len; i++) {
        if (try_private_key(search, get_recipient(search, i)))
            return TRUE;
    }
    return FALSE;
}

/* Some smart cards show their certificates only after the PIN. Returns whether one now does. */
static gboolean unlock_secretive_token(Search *search)
{
    g_autoptr(PK11SlotList) tokens =
        PK11_GetAllTokens(CKM_INVALID_MECHANISM, PR_FALSE, PR_FALSE, NULL);

    for (PK11SlotListElement *at = tokens != NULL ? tokens->head : NULL; at != NULL;
         at = at->next) {
        if (!PK11_IsFriendly(at->slot) && cms_token_is_locked(at->slot)) {
            g_clear_pointer(&search->own, g_ptr_array_unref);
            return unlock(search, at->slot);
        }
    }
    return FALSE;
}

/* ---- The outcome ---------------------------------------------------------------------------- */

static gboolean has_kind(const Search *search, CmsRecipientKind kind)
{
    for (guint i = 0; i < search->recipients->len; i++) {
        if (get_recipient(search, i)->kind == kind)
            return TRUE;
    }
    return FALSE;
}

/* NSS CMS gives up on the whole envelope at one recipient that it cannot decode. */
static gboolean nss_decodes_all(const Search *search)
{
    for (guint i = 0; i < search->recipients->len; i++) {
        const CmsRecipient *recipient = get_recipient(search, i);

        if (recipient->kind != CMS_RECIPIENT_TRANSPORT &&
            (recipient->kind != CMS_RECIPIENT_AGREEMENT || recipient->ukm.data != NULL ||
             recipient->identifier.issuer.data == NULL))
            return FALSE;
    }
    return TRUE;
}

static gboolean fail_without_key(Search *search, GError **error)
{
    if (search->needs_password)
        return ess_fail(error, ESS_ERROR_CANNOT_DECRYPT,
                        _("The password for the private key was not given. "
                          "Open the message again and give it."));
    if (search->obstacle != NULL) {
        g_propagate_error(error, g_steal_pointer(&search->obstacle));
        return FALSE;
    }

    const char *others = NULL;
    if (has_kind(search, CMS_RECIPIENT_PASSWORD))
        others = _("It can be opened with a password (PasswordRecipientInfo), "
                   "which is not supported.");
    else if (has_kind(search, CMS_RECIPIENT_UNKNOWN))
        others = _("It has a recipient of a kind that is not supported.");
    else if (has_kind(search, CMS_RECIPIENT_SHARED_KEY))
        others = _("It can be opened with a pre-shared key, which was not given.");
    return ess_fail(error, ESS_ERROR_CANNOT_DECRYPT, "%s%s%s",
                    _("The message is not encrypted to any of your keys."),
                    others != NULL ? " " : "", others != NULL ? others : "");
}

static gboolean run_search(Search *search, EssView set, GError **error)
{
    CmsContentKey *result = search->result;

    *result = (CmsContentKey){0};
    search->recipients = cms_recipient_infos_read(set, error);
    if (search->recipients == NULL)
        return FALSE;

    try_shared_keys(search);
    if (result->key == NULL && !try_private_keys(search) && unlock_secretive_token(search))
        try_private_keys(search);
    result->conventional = result->conventional && nss_decodes_all(search);
    if (result->key != NULL)
        return TRUE;

    result->locked = search->needs_password && search->keys->no_prompt;
    if (result->locked)
        return TRUE;
    if (!search->tried || search->needs_password)
        return fail_without_key(search, error);
    result->substitute = TRUE;
    result->key = cms_key_generate(search->kind);
    return result->key != NULL || cms_fail_decryption(error);
}

gboolean cms_content_key_open(EssView set, const CmsKeyKind *kind, const CmsKeys *keys,
                              CmsContentKey *result, GError **error)
{
    g_auto(Search) search = {.kind = kind, .keys = keys, .result = result};

    return run_search(&search, set, error);
}

gboolean cms_content_key_export(EssView set, const CmsKeyKind *kind, CmsContentKey *result,
                                GError **error)
{
    static const CmsKeys none = {0};
    g_auto(Search) search = {.kind = kind, .keys = &none, .exporting = TRUE, .result = result};

    return run_search(&search, set, error) && (!result->substitute || cms_fail_decryption(error));
}
