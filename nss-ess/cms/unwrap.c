#include "nss-ess/cms/unwrap.h"

#include "nss-ess/cms/authenticated-data.h"
#include "nss-ess/cms/digested-data.h"
#include "nss-ess/cms/envelope.h"

void cms_unwrapped_clear(CmsUnwrapped *unwrapped)
{
    g_free(unwrapped->content_type);
    g_clear_pointer(&unwrapped->protected_attributes, g_bytes_unref);
    g_clear_pointer(&unwrapped->unprotected_attributes, g_bytes_unref);
    *unwrapped = (CmsUnwrapped){0};
}

gboolean cms_unwrap(EssLayerType type, EssView body, const CmsKeys *keys, guint8 *out,
                    CmsUnwrapped *result, GError **error)
{
    *result = (CmsUnwrapped){0};
    g_return_val_if_fail(type != ESS_LAYER_SIGNED, FALSE);

    if (type == ESS_LAYER_DIGESTED)
        return cms_digested_data_unwrap(body, out, result, error);
    if (type == ESS_LAYER_AUTHENTICATED)
        return cms_authenticated_data_unwrap(body, keys, out, result, error);
    return cms_envelope_unwrap(type, body, keys, out, result, error);
}
