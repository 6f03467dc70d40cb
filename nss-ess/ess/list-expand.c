/* Stripping, re-keying and signing a message for a list's members (RFC 2634 section 4.2). */
#include "nss-ess/ess/list.h"

#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/failure.h"
#include "nss-ess/cms/recipient-info.h"
#include "nss-ess/cms/recipients.h"
#include "nss-ess/cms/token-objects.h"
#include "nss-ess/ess/message.h"
#include "nss-ess/mime/entity.h"

/* These belong to the last hop, or would have every member answer the sender. */
static const char *const dropped_headers[] = {
    "List-", "Precedence",     "Return-Path",       "Errors-To",
    "Bcc",   "DKIM-Signature", "Return-Receipt-To", "Disposition-Notification-To",
};

static const EssLayer *get_layer(const EssExpansion *expansion, guint index)
{
    const GPtrArray *layers = ess_message_get_layers(expansion->message);

    return index < layers->len ? layers->pdata[index] : NULL;
}

/* ---- The envelope --------------------------------------------------------------------------- */

static gboolean open_envelope(EssExpansion *expansion, GError **error)
{
    const EssLayer *layer = get_layer(expansion, expansion->kept);
    CmsEnvelope *envelope = &expansion->envelope;
    EssView body;
    g_autofree char *oid =
        cms_content_info_read(ess_view_of(ess_layer_get_cms(layer)), &body, error);

    return oid != NULL && cms_envelope_read(ess_layer_get_type(layer), body, envelope, error) &&
           cms_content_key_export(envelope->recipients, &envelope->cipher->key, &expansion->key,
                                  error);
}

EssExpansion *ess_expansion_new(const EssMessage *message, EssCertificate *agent,
                                gboolean accept_weak, GError **error)
{
    g_return_val_if_fail(message != NULL && agent != NULL, NULL);

    /* Or the list would take a missing PIN for the sender's fault. */
    if (cms_token_is_locked(agent->slot) &&
        PK11_Authenticate(agent->slot, PR_TRUE, NULL) != SECSuccess) {
        ess_fail_nss(error, _("The token with the list's key is locked. Give its password."));
        return NULL;
    }

    g_autoptr(EssExpansion) expansion = g_new0(EssExpansion, 1);

    expansion->message = message;
    expansion->agent = ess_certificate_ref(agent);
    expansion->accept_weak = accept_weak;
    expansion->members = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)ess_certificate_unref,
                                               (GDestroyNotify)g_bytes_unref);
    if (get_layer(expansion, 0) != NULL)
        g_return_val_if_fail(ess_layer_get_cms(get_layer(expansion, 0)) != NULL, NULL);
    if (!list_inspect(expansion, error) ||
        (ess_message_is_encrypted(message) && !open_envelope(expansion, error)))
        return NULL;
    return g_steal_pointer(&expansion);
}

void ess_expansion_free(EssExpansion *expansion)
{
    if (expansion == NULL)
        return;
    ess_certificate_unref(expansion->agent);
    cms_content_key_clear(&expansion->key);
    g_hash_table_unref(expansion->members);
    g_free(expansion);
}

gboolean ess_expansion_add_member(EssExpansion *expansion, EssCertificate *member, GError **error)
{
    g_return_val_if_fail(expansion != NULL && expansion->key.key != NULL && member != NULL, FALSE);

    g_auto(DerWriter) der = {0};

    if (g_hash_table_contains(expansion->members, member))
        return TRUE;
    if (!cms_check_recipient_count(g_hash_table_size(expansion->members) + 1, error) ||
        !cms_recipient_put(&der, member, ESS_RECIPIENT_DEFAULT, expansion->key.key, error))
        return FALSE;
    g_hash_table_insert(expansion->members, ess_certificate_ref(member), der_finish(&der));
    return TRUE;
}

static GBytes *dup_expanded_envelope(const EssExpansion *expansion, GError **error)
{
    g_autoptr(GList) infos = g_hash_table_get_values(expansion->members);
    g_auto(DerWriter) der = {0};

    if (infos == NULL) {
        ess_fail(error, ESS_ERROR_CERTIFICATE, _("There is nobody to encrypt the message to."));
        return NULL;
    }
    der_open(&der, BER_SET);
    for (GList *info = infos; info != NULL; info = info->next)
        der_put_encoded(&der, info->data);
    der_close_sorted(&der);

    g_autoptr(GBytes) set = cms_finish(&der, error);
    g_autoptr(GBytes) cms =
        set != NULL ? cms_envelope_readdress(&expansion->envelope, set, error) : NULL;
    if (cms == NULL)
        return NULL;
    return ess_entity_wrap(cms, expansion->envelope.type == ESS_LAYER_ENVELOPED
                                    ? "enveloped-data"
                                    : "authEnveloped-data");
}

/* ---- The new outer signature ---------------------------------------------------------------- */

static const EssSigner *find_predecessor(const EssExpansion *expansion)
{
    const GPtrArray *signers = ess_layer_get_signers(expansion->outer);
    const EssSigner *found =
        list_find_carrier(expansion, expansion->outer, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY);

    for (guint i = 0; found == NULL && i < signers->len; i++) {
        if (ess_signer_is_verified(signers->pdata[i], expansion->accept_weak))
            found = signers->pdata[i];
    }
    return found;
}

static EssAttributes *make_attributes(const EssExpansion *expansion, EssMlReceiptPolicy policy,
                                      const GPtrArray *names)
{
    const EssAttributes *received =
        expansion->outer != NULL ? ess_signer_get_attributes(find_predecessor(expansion)) : NULL;
    const GPtrArray *history = received != NULL ? ess_attributes_get_history(received) : NULL;
    EssAttributes *attributes =
        received != NULL ? ess_attributes_carry_over(received) : ess_attributes_new();
    g_autoptr(GPtrArray) merged = g_ptr_array_new();

    policy = list_merge_policies(history != NULL ? history->pdata[history->len - 1] : NULL, policy,
                                 names, merged);
    ess_attributes_append_history(attributes, expansion->agent, g_get_real_time() / G_USEC_PER_SEC,
                                  policy, merged);
    return attributes;
}

static gboolean labels_equal(gconstpointer a, gconstpointer b)
{
    return ess_label_equal(a, b);
}

/* The attributes of each signer whose label would be lost with the stripped layers. */
static GPtrArray *list_lost_labels(const EssExpansion *expansion, EssLabel *carried)
{
    g_autoptr(GPtrArray) seen = g_ptr_array_new();
    GPtrArray *lost = g_ptr_array_new();

    if (carried != NULL)
        g_ptr_array_add(seen, carried);
    for (guint left = ess_message_get_layers(expansion->message)->len; left > 0; left--) {
        const GPtrArray *signers = ess_layer_get_signers(get_layer(expansion, left - 1));

        for (guint i = 0; i < signers->len; i++) {
            const EssAttributes *attributes = ess_signer_get_attributes(signers->pdata[i]);
            EssLabel *label = ess_attributes_get_label(attributes);

            if (label == NULL ||
                !ess_signer_is_verified(signers->pdata[i], expansion->accept_weak) ||
                g_ptr_array_find_with_equal_func(seen, label, labels_equal, NULL))
                continue;
            g_ptr_array_add(seen, label);
            if (left <= expansion->kept)
                g_ptr_array_add(lost, (gpointer)attributes);
        }
    }
    return lost;
}

static void copy_label(EssAttributes *to, const EssAttributes *from)
{
    const GPtrArray *equivalents = ess_attributes_get_equivalent_labels(from);

    ess_attributes_set_label(to, ess_attributes_get_label(from));
    if (equivalents != NULL)
        ess_attributes_set_equivalent_labels(to, equivalents);
}

/*
 * The attributes of each new signature, from the inside out. Section 4.2 asks for one, and lets
 * the labels of other stripped layers go. A list further on would then not know to check its
 * members, so they are kept: the first in the outer signature if that has room, the rest below it.
 */
static GPtrArray *plan_signatures(const EssExpansion *expansion, EssAttributes *outer)
{
    GPtrArray *signatures = g_ptr_array_new_with_free_func((GDestroyNotify)ess_attributes_free);
    g_autoptr(GPtrArray) lost = list_lost_labels(expansion, ess_attributes_get_label(outer));

    for (guint i = 0; i < lost->len; i++) {
        EssAttributes *holder =
            ess_attributes_get_label(outer) == NULL ? outer : ess_attributes_new();

        copy_label(holder, lost->pdata[i]);
        if (holder != outer)
            g_ptr_array_add(signatures, holder);
    }
    g_ptr_array_add(signatures, outer);
    return signatures;
}

/* Signs what is left after stripping. Signed bytes in it stay as they are. */
static GBytes *sign_remainder(const EssExpansion *expansion, const EssAttributes *attributes,
                              GError **error)
{
    const EssLayer *layer = get_layer(expansion, expansion->kept);
    g_autoptr(GBytes) entity = NULL;

    if (layer == NULL && expansion->kept > 0) {
        const EssLayer *stripped = get_layer(expansion, expansion->kept - 1);

        /* This need not be MIME, so it travels the way that it came. */
        return ess_entity_sign(ess_layer_get_content(stripped), expansion->agent, attributes,
                               stripped->clear ? ESS_SIGN_DETACHED : ESS_SIGN_DEFAULT, error);
    }
    if (layer == NULL || layer->clear) {
        GBytes *source = expansion->kept > 0
                             ? ess_layer_get_content(get_layer(expansion, expansion->kept - 1))
                             : expansion->message->input;
        g_autoptr(EssOutgoing) mail = ess_outgoing_new(source, error);

        return mail != NULL
                   ? ess_outgoing_sign(mail, expansion->agent, attributes, ESS_SIGN_DEFAULT, error)
                   : NULL;
    }
    if (ess_layer_is_ciphertext(layer))
        entity = dup_expanded_envelope(expansion, error);
    else
        entity = ess_entity_wrap(ess_layer_get_cms(layer),
                                 layer->type == ESS_LAYER_SIGNED ? "signed-data" : "digested-data");
    return entity != NULL
               ? ess_entity_sign(entity, expansion->agent, attributes, ESS_SIGN_DETACHED, error)
               : NULL;
}

/* ---- The mail ------------------------------------------------------------------------------- */

static gboolean is_dropped(const MimeField *field)
{
    for (gsize i = 0; i < G_N_ELEMENTS(dropped_headers); i++) {
        gsize size = strlen(dropped_headers[i]);
        gboolean is_prefix = dropped_headers[i][size - 1] == '-';

        if ((is_prefix ? field->name.size >= size : field->name.size == size) &&
            g_ascii_strncasecmp((const char *)field->name.data, dropped_headers[i], size) == 0)
            return TRUE;
    }
    return FALSE;
}

static GBytes *join_mail(const EssMessage *message, const char *address, GBytes *entity)
{
    g_autoptr(GBytes) headers = ess_message_dup_headers(message);
    g_autofree char *post = g_uri_escape_string(address, "@+", FALSE);
    g_autofree char *id = g_strdelimit(ess_text_clean(address), "@", '.');
    EssView head = ess_view_of(headers);
    EssView body = ess_view_of(entity);
    GString *mail = g_string_sized_new(head.size + body.size + 1024);
    MimeField field;

    while (mime_next_field(&head, &field)) {
        if (!is_dropped(&field))
            g_string_append_len(mail, (const char *)field.whole.data, (gssize)field.whole.size);
    }
    g_string_append_printf(mail, "List-Id: <%s>\r\nList-Post: <mailto:%s>\r\nPrecedence: list\r\n",
                           id, post);
    g_string_append_len(mail, (const char *)body.data, (gssize)body.size);
    return g_string_free_to_bytes(mail);
}

GBytes *ess_expansion_dup_mail(const EssExpansion *expansion, const char *address,
                               EssMlReceiptPolicy policy, const GPtrArray *names, GError **error)
{
    g_return_val_if_fail(expansion != NULL && address != NULL, NULL);

    g_autoptr(GPtrArray) signatures =
        plan_signatures(expansion, make_attributes(expansion, policy, names));
    guint kept_count = ess_message_get_layers(expansion->message)->len - expansion->kept;

    if (kept_count + signatures->len > ESS_MAX_LAYERS) {
        ess_fail(error, ESS_ERROR_LIMIT, _("The message is past the limit of %d CMS layers."),
                 ESS_MAX_LAYERS);
        return NULL;
    }

    g_autoptr(GBytes) entity = sign_remainder(expansion, signatures->pdata[0], error);
    for (guint i = 1; entity != NULL && i < signatures->len; i++) {
        g_autoptr(GBytes) inner = entity;

        entity = ess_entity_sign(inner, expansion->agent, signatures->pdata[i], ESS_SIGN_DETACHED,
                                 error);
    }
    return entity != NULL ? join_mail(expansion->message, address, entity) : NULL;
}
