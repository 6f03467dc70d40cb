/* Merging the receipt policies of nested lists (RFC 2634 section 4.3). */
#include "nss-ess/ess/list.h"

static gboolean names_equal(gconstpointer a, gconstpointer b)
{
    return g_bytes_equal(((const EssNames *)a)->der, ((const EssNames *)b)->der);
}

static void add_names(GPtrArray *merged, const GPtrArray *names)
{
    for (guint i = 0; names != NULL && i < names->len; i++) {
        if (!g_ptr_array_find_with_equal_func(merged, names->pdata[i], names_equal, NULL))
            g_ptr_array_add(merged, names->pdata[i]);
    }
}

EssMlReceiptPolicy list_merge_policies(const EssMlData *earlier, EssMlReceiptPolicy policy,
                                       const GPtrArray *names, GPtrArray *merged)
{
    EssMlReceiptPolicy before = earlier != NULL ? earlier->receipt_policy : ESS_ML_POLICY_MISSING;
    gboolean inherits = before != ESS_ML_POLICY_MISSING && policy != ESS_ML_POLICY_INSTEAD_OF;

    if (before == ESS_ML_POLICY_NONE || policy == ESS_ML_POLICY_NONE)
        return ESS_ML_POLICY_NONE;
    if (inherits)
        add_names(merged, earlier->receipt_names);
    if (policy != ESS_ML_POLICY_MISSING)
        add_names(merged, names);
    return inherits ? before : policy;
}
