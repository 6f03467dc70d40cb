/* The attributes eSSSecurityLabel and equivalentLabels (RFC 2634 sections 3.2 and 3.4). */
#include "nss-ess/ess/attributes.h"

#include "nss-ess/error.h"

#define MAX_EQUIVALENTS 32

void ess_attributes_set_label(EssAttributes *attributes, const EssLabel *label)
{
    g_autoptr(GBytes) value = ess_label_encode(label);

    ess_attributes_set_encoded(attributes, ESS_ATTRIBUTE_SECURITY_LABEL, value);
}

gpointer ess_equivalent_labels_decode(GBytes *value, GError **error)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func((GDestroyNotify)ess_label_unref);
    EssView input = ess_view_of(value);
    EssView list;
    EssView whole;

    if (!ber_read(&input, BER_SEQUENCE, &list))
        return NULL;
    if (ber_count(list, MAX_EQUIVALENTS + 1) > MAX_EQUIVALENTS) {
        ess_fail(error, ESS_ERROR_LIMIT, _("The signer is past the limit of %d equivalent labels."),
                 MAX_EQUIVALENTS);
        return NULL;
    }
    while (ber_read_whole(&list, BER_SET, &whole)) {
        g_autoptr(GBytes) encoded = ess_view_slice(whole, value);
        EssLabel *label = ess_label_decode(encoded, error);

        if (label == NULL)
            return NULL;
        g_ptr_array_add(labels, label);
    }
    return list.size == 0 && labels->len > 0 ? g_steal_pointer(&labels) : NULL;
}

void ess_attributes_set_equivalent_labels(EssAttributes *attributes, const GPtrArray *labels)
{
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE);
    for (guint i = 0; i < labels->len; i++) {
        g_autoptr(GBytes) label = ess_label_encode(labels->pdata[i]);

        der_put_encoded(&der, label);
    }
    der_close(&der);
    ess_attributes_set_written(attributes, ESS_ATTRIBUTE_EQUIVALENT_LABELS, &der);
}
