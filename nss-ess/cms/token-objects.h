/*
 * Certificates read straight from the tokens. Each time NSS makes one of its own objects for a
 * stored certificate, it scans all others of the same issuer, so listing them is quadratic.
 */
#pragma once

#include "nss-ess/cms/nss-types.h"
#include "nss-ess/ess.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PK11SlotList, PK11_FreeSlotList)

/* Whether using its keys would ask for a password. `slot` may be NULL. */
gboolean cms_token_is_locked(PK11SlotInfo *slot);

/* EssCertificate: those that have a key beside them. Never prompts. */
GPtrArray *cms_tokens_list_own(void);

/*
 * EssCertificate: all but the built-in roots. They validate as usual, but are not the objects that
 * NSS would return, and do not know of their private keys. Never prompts.
 */
GPtrArray *cms_tokens_list_all(void);
