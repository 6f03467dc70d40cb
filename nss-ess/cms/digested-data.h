/* DigestedData (RFC 5652 section 7). NSS CMS decodes it, but accepts a wrong digest. */
#pragma once

#include "nss-ess/cms/unwrap.h"

/* As cms_unwrap(). */
gboolean cms_digested_data_unwrap(EssView body, guint8 *out, CmsUnwrapped *result, GError **error);
