/* The attribute mlExpansionHistory (RFC 2634 section 4.4). */
#include "nss-ess/ess/attributes.h"

#include "nss-ess/cms/certificate.h"
#include "nss-ess/error.h"

#define POLICY_NONE BER_CONTEXT_PRIMITIVE(0)
#define POLICY_INSTEAD_OF BER_CONTEXT(1)
#define POLICY_IN_ADDITION_TO BER_CONTEXT(2)

static void ml_data_free(gpointer data)
{
    EssMlData *entry = data;

    g_clear_pointer(&entry->mail_list_identifier, g_bytes_unref);
    g_clear_pointer(&entry->receipt_names, g_ptr_array_unref);
    g_clear_pointer(&entry->der, g_bytes_unref);
    g_free(entry);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssMlData, ml_data_free)

static EssMlData *ml_data_read(EssView *input)
{
    g_autoptr(EssMlData) entry = g_new0(EssMlData, 1);
    BerElement element;
    CmsIdentifier identifier;
    EssView names = {0};

    if (!ber_read_any(input, &element) || element.tag != BER_SEQUENCE)
        return NULL;

    EssView fields = element.content;
    if (!cms_identifier_read(&fields, BER_OCTET_STRING, &identifier))
        return NULL;
    entry->der = ess_view_dup(element.whole);
    entry->mail_list_identifier = ess_view_dup(ess_view_before(element.content, fields));
    if (ber_peek(fields) != BER_GENERALIZED_TIME || !ber_read_time(&fields, &entry->expansion_time))
        return NULL;

    if (ber_read(&fields, POLICY_NONE, NULL))
        entry->receipt_policy = ESS_ML_POLICY_NONE;
    else if (ber_read(&fields, POLICY_INSTEAD_OF, &names))
        entry->receipt_policy = ESS_ML_POLICY_INSTEAD_OF;
    else if (ber_read(&fields, POLICY_IN_ADDITION_TO, &names))
        entry->receipt_policy = ESS_ML_POLICY_IN_ADDITION_TO;
    entry->receipt_names = ess_names_list_decode(names);
    if (entry->receipt_names == NULL || (names.data != NULL && names.size == 0) || fields.size > 0)
        return NULL;
    return g_steal_pointer(&entry);
}

gpointer ess_history_decode(GBytes *value, GError **error)
{
    g_autoptr(GPtrArray) history = g_ptr_array_new_with_free_func(ml_data_free);
    EssView input = ess_view_of(value);
    EssView entries;

    if (!ber_read(&input, BER_SEQUENCE, &entries) || entries.size == 0)
        return NULL;
    if (ber_count(entries, ESS_MAX_HISTORY + 1) > ESS_MAX_HISTORY) {
        ess_fail(error, ESS_ERROR_LIMIT,
                 _("The list history is past the limit of %d entries (ub-ml-expansion-history)."),
                 ESS_MAX_HISTORY);
        return NULL;
    }
    while (entries.size > 0) {
        EssMlData *entry = ml_data_read(&entries);

        if (entry == NULL)
            return NULL;
        g_ptr_array_add(history, entry);
    }
    return g_steal_pointer(&history);
}

void ess_attributes_append_history(EssAttributes *attributes, EssCertificate *list, gint64 time,
                                   EssMlReceiptPolicy policy, const GPtrArray *names)
{
    const GPtrArray *history = ess_attributes_get_history(attributes);
    g_auto(DerWriter) der = {0};

    /* Starting afresh would hide a loop. */
    if (ess_attributes_get_fault(attributes, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY) != NULL)
        return;

    der_open(&der, BER_SEQUENCE);
    for (guint i = 0; history != NULL && i < history->len; i++)
        der_put_encoded(&der, ((const EssMlData *)history->pdata[i])->der);
    der_open(&der, BER_SEQUENCE);
    cms_identifier_put_issuer_serial(&der, BER_SEQUENCE, list);
    der_put_time(&der, BER_GENERALIZED_TIME, time);
    if (policy == ESS_ML_POLICY_NONE)
        der_put(&der, POLICY_NONE, (EssView){0});
    else if (policy == ESS_ML_POLICY_INSTEAD_OF)
        ess_names_list_put(&der, POLICY_INSTEAD_OF, names);
    else if (policy == ESS_ML_POLICY_IN_ADDITION_TO)
        ess_names_list_put(&der, POLICY_IN_ADDITION_TO, names);
    der_close(&der);
    der_close(&der);
    ess_attributes_set_written(attributes, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY, &der);
}

gboolean ess_ml_data_matches(const EssMlData *entry, EssCertificate *certificate)
{
    EssView encoded = ess_view_of(entry->mail_list_identifier);
    CmsIdentifier identifier;

    return cms_identifier_read(&encoded, BER_OCTET_STRING, &identifier) &&
           cms_identifier_matches(&identifier, certificate);
}

EssCertificate *ess_ml_data_find_certificate(const EssMlData *entry)
{
    EssView encoded = ess_view_of(entry->mail_list_identifier);
    CmsIdentifier identifier;

    /* Finding a key identifier would mean reading the whole database, for each entry. */
    return cms_identifier_read(&encoded, BER_OCTET_STRING, &identifier) &&
                   identifier.issuer.data != NULL
               ? cms_certificate_lookup(&identifier)
               : NULL;
}
