#include "ui-glue/receipts/record.h"

#include "ui-glue/receipts/ledger.h"
#include "ui-glue/receipts/people.h"

static void add_asked(JsonArray *asked, GHashTable *seen, const char *address, GBytes *names)
{
    g_autofree char *clean = address != NULL ? ess_text_clean(address) : NULL;

    if (clean != NULL && !g_hash_table_add(seen, g_ascii_strdown(clean, -1)))
        return;

    JsonObject *entry = glue_json_append_object(asked);

    glue_json_set_string(entry, "address", clean);
    glue_json_set_bytes(entry, "names", names);
}

static void add_addresses(JsonArray *asked, GHashTable *seen, const char *const *addresses)
{
    for (gsize i = 0; addresses != NULL && addresses[i] != NULL; i++)
        add_asked(asked, seen, addresses[i], NULL);
}

static void set_asked(JsonObject *record, const EssMessage *message, const EssSigner *requester,
                      const char *const *recipients)
{
    static const char *const kinds[] = {[ESS_RECEIPTS_FROM_ALL] = "all",
                                        [ESS_RECEIPTS_FROM_FIRST_TIER] = "first-tier",
                                        [ESS_RECEIPTS_FROM_LIST] = "list"};
    static const char *const headers[] = {"To", "Cc", "Bcc"};
    const EssReceiptRequest *request =
        ess_attributes_get_receipt_request(ess_signer_get_attributes(requester));
    g_auto(GStrv) senders = ess_certificate_dup_addresses(ess_signer_get_certificate(requester));
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    JsonArray *asked = glue_json_add_array(record, "asked");

    glue_json_set_string(record, "receipts_from", kinds[request->receipts_from]);
    /* Nobody signs for their own message. */
    for (char **sender = senders; *sender != NULL; sender++)
        g_hash_table_add(seen, g_strdup(*sender));

    for (guint i = 0; i < request->receipt_list->len; i++) {
        const EssNames *names = request->receipt_list->pdata[i];

        add_asked(asked, seen, names->address, names->der);
    }
    if (request->receipts_from == ESS_RECEIPTS_FROM_LIST)
        return;
    for (gsize i = 0; i < G_N_ELEMENTS(headers); i++) {
        g_auto(GStrv) addresses = ess_message_dup_addresses(message, headers[i]);

        add_addresses(asked, seen, (const char *const *)addresses);
    }
    add_addresses(asked, seen, recipients);
}

static void set_header(JsonObject *record, const char *member, const EssMessage *message,
                       const char *header)
{
    g_autofree char *value = ess_message_dup_header(message, header);

    glue_json_take_string(record, member, value != NULL ? ess_text_clean(value) : NULL);
}

/*
 * Receipts prove what the attributes say, so the content must be what they describe (section 2.6,
 * step 3.2). Whether the sender's own certificate is still trusted does not matter.
 */
static gboolean add_request(JsonArray *requests, const EssLayer *layer, const EssSigner *signer)
{
    if (ess_signer_get_status(signer) < ESS_SIGNER_UNTRUSTED ||
        ess_signer_get_certificate(signer) == NULL)
        return FALSE;

    g_autoptr(EssReceiptDigests) digests = ess_receipt_digests_new(layer, signer);

    if (digests == NULL)
        return FALSE;

    JsonObject *request = glue_json_append_object(requests);

    glue_json_set_bytes(request, "identifier", digests->identifier);
    glue_json_set_bytes(request, "receipt", digests->receipt);
    glue_json_set_bytes(request, "msg_sig_digest", digests->msg_sig_digest);
    return TRUE;
}

JsonObject *glue_record_new(const EssMessage *message, const char *const *recipients,
                            gboolean accept_weak)
{
    const EssLayer *inner = ess_message_get_inner_signature(message);

    if (inner == NULL || ess_message_get_content(message) == NULL)
        return NULL;

    const GPtrArray *signers = ess_layer_get_signers(inner);
    const EssSigner *first = NULL;
    g_autoptr(JsonObject) record = json_object_new();
    JsonArray *requests = glue_json_add_array(record, "requests");

    for (guint i = 0; i < signers->len; i++) {
        if (add_request(requests, inner, signers->pdata[i]) && first == NULL)
            first = signers->pdata[i];
    }
    if (first == NULL)
        return NULL;

    g_autoptr(GPtrArray) own = ess_certificate_list_own();
    gint64 time = ess_signer_get_signing_time(first);

    set_header(record, "message_id", message, "Message-ID");
    set_header(record, "subject", message, "Subject");
    json_object_set_int_member(record, "time", time != 0 ? time : glue_ledger_now());
    json_object_set_boolean_member(record, "own", glue_signer_is_own(first, own, accept_weak));
    set_asked(record, message, first, recipients);
    return g_steal_pointer(&record);
}

GPtrArray *glue_record_dup_digests(JsonObject *record)
{
    JsonArray *requests = glue_json_get_array(record, "requests");
    GPtrArray *digests = g_ptr_array_new_with_free_func((GDestroyNotify)ess_receipt_digests_free);

    for (guint i = 0; i < glue_json_length(requests); i++) {
        JsonObject *request = glue_json_object_at(requests, i);
        g_autoptr(GBytes) identifier = glue_json_dup_bytes(request, "identifier");
        g_autoptr(GBytes) receipt = glue_json_dup_bytes(request, "receipt");
        g_autoptr(GBytes) attributes = glue_json_dup_bytes(request, "msg_sig_digest");

        if (identifier != NULL && receipt != NULL && attributes != NULL)
            g_ptr_array_add(digests, ess_receipt_digests_restore(identifier, receipt, attributes));
    }
    return digests;
}

gboolean glue_record_asks_at(JsonObject *record, guint position, EssCertificate *certificate)
{
    JsonObject *entry = glue_json_object_at(glue_json_get_array(record, "asked"), position);
    const char *address = glue_json_get_string(entry, "address");
    g_autoptr(GBytes) der = glue_json_dup_bytes(entry, "names");

    if (address != NULL && ess_certificate_has_address(certificate, address))
        return TRUE;
    return der != NULL && g_bytes_get_size(der) > 0 &&
           ess_names_match(&(EssNames){.der = der}, certificate);
}

gboolean glue_record_asks(JsonObject *record, EssCertificate *certificate)
{
    guint count = glue_json_length(glue_json_get_array(record, "asked"));

    for (guint i = 0; i < count; i++) {
        if (glue_record_asks_at(record, i, certificate))
            return TRUE;
    }
    /* A bare signature has no headers to say who its recipients were. */
    return count == 0 && g_strcmp0(glue_json_get_string(record, "receipts_from"), "list") != 0;
}
