/* AuthenticatedData (RFC 5652 section 9) with HMAC, which NSS CMS lacks. */
#pragma once

#include "nss-ess/cms/unwrap.h"

/* As cms_unwrap(). */
gboolean cms_authenticated_data_unwrap(EssView body, const CmsKeys *keys, guint8 *out,
                                       CmsUnwrapped *result, GError **error);
