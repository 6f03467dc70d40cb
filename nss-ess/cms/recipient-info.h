/* RecipientInfos (RFC 5652 section 6.2), taken apart. */
#pragma once

#include "nss-ess/cms/identifier.h"

typedef enum {
    CMS_RECIPIENT_TRANSPORT,
    CMS_RECIPIENT_AGREEMENT,
    CMS_RECIPIENT_SHARED_KEY,
    CMS_RECIPIENT_PASSWORD,
    CMS_RECIPIENT_UNKNOWN, /* Or damaged. */
} CmsRecipientKind;

/* One holder of a key. A KeyAgreeRecipientInfo may hold several. */
typedef struct {
    CmsRecipientKind kind;
    EssView whole; /* The RecipientInfo. */
    CmsIdentifier identifier;
    EssView algorithm; /* The whole AlgorithmIdentifier. */
    EssView encrypted_key;
    EssView originator; /* Key agreement only: an OriginatorIdentifierOrKey. */
    EssView ukm;        /* Key agreement only, and may be absent. */
} CmsRecipient;

/* Returns CmsRecipient, borrowing from the SET's content. Fails with ESS_ERROR_LIMIT. */
GArray *cms_recipient_infos_read(EssView set, GError **error);

/* Whether there may be `count` recipients. Fails with ESS_ERROR_LIMIT. */
gboolean cms_check_recipient_count(gsize count, GError **error);
