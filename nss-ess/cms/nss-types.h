/* NSS's headers, and clean-up for the objects of it that we hold. */
#pragma once

#include "nss-ess/view.h"

#include <cert.h>
#include <cryptohi.h>
#include <keyhi.h>
#include <pk11pub.h>
#include <secerr.h>
#include <sechash.h>
#include <secoid.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CERTCertList, CERT_DestroyCertList)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PK11SlotInfo, PK11_FreeSlot)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PK11SymKey, PK11_FreeSymKey)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SECKEYPrivateKey, SECKEY_DestroyPrivateKey)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SECKEYPublicKey, SECKEY_DestroyPublicKey)

static inline void ess_arena_free(PLArenaPool *arena)
{
    PORT_FreeArena(arena, PR_TRUE);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PLArenaPool, ess_arena_free)

/* g_autoptr(SECItem) frees an item that NSS allocated; g_auto(SECItem), the data of a local one. */
static inline void ess_item_free(SECItem *item)
{
    SECITEM_ZfreeItem(item, PR_TRUE);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SECItem, ess_item_free)

static inline void ess_item_clear(SECItem *item)
{
    SECITEM_ZfreeItem(item, PR_FALSE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SECItem, ess_item_clear)

/* NSS declares its inputs without const, but does not write to them. */
static inline SECItem ess_item_of(EssView view)
{
    return (SECItem){siBuffer, (unsigned char *)view.data, (unsigned int)view.size};
}

static inline EssView ess_view_of_item(const SECItem *item)
{
    return (EssView){item->data, item->len};
}
