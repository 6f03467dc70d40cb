/* What was found in a message. */
#include "nss-ess/ess/message.h"

#include "nss-ess/cms/certificate.h"
#include "nss-ess/cms/signer.h"
#include "nss-ess/ess/attributes.h"
#include "nss-ess/mime/entity.h"
#include "nss-ess/mime/init.h"

#include <gmime/gmime.h>

static void layer_free(gpointer data)
{
    EssLayer *layer = data;

    g_free(layer->content_type);
    g_ptr_array_unref(layer->signers);
    g_ptr_array_unref(layer->certificates);
    ess_attributes_free(layer->attributes);
    g_clear_pointer(&layer->cms, g_bytes_unref);
    g_clear_pointer(&layer->content, g_bytes_unref);
    g_free(layer);
}

EssMessage *ess_message_new(GBytes *headers)
{
    EssMessage *message = g_new0(EssMessage, 1);

    message->headers = g_bytes_ref(headers);
    message->layers = g_ptr_array_new_with_free_func(layer_free);
    message->parts = g_ptr_array_new_with_free_func((GDestroyNotify)ess_message_free);
    return message;
}

EssLayer *ess_message_add_layer(EssMessage *message, EssLayerType type)
{
    EssLayer *layer = g_new0(EssLayer, 1);

    layer->type = type;
    layer->signers = cms_signer_array_new();
    layer->certificates = cms_certificate_array_new();
    layer->attributes = ess_attributes_new();
    g_ptr_array_add(message->layers, layer);
    return layer;
}

void ess_message_free(EssMessage *message)
{
    if (message == NULL)
        return;
    g_clear_pointer(&message->input, g_bytes_unref);
    g_bytes_unref(message->headers);
    g_free(message->filename);
    g_ptr_array_unref(message->layers);
    g_clear_error(&message->error);
    g_clear_pointer(&message->content, g_bytes_unref);
    g_free(message->content_type);
    g_ptr_array_unref(message->parts);
    g_free(message);
}

static gboolean claims_label(const EssAttributes *attributes)
{
    return ess_attributes_has(attributes, ESS_ATTRIBUTE_SECURITY_LABEL);
}

gboolean ess_message_claims_label(const EssMessage *message)
{
    gboolean found = FALSE;

    for (guint i = 0; i < message->layers->len; i++) {
        const EssLayer *layer = message->layers->pdata[i];

        found |= claims_label(layer->attributes);
        for (guint k = 0; k < layer->signers->len; k++)
            found |= claims_label(ess_signer_get_attributes(layer->signers->pdata[k]));
    }
    for (guint i = 0; i < message->parts->len; i++)
        found |= ess_message_claims_label(message->parts->pdata[i]);
    return found;
}

const GError *ess_message_get_error(const EssMessage *message)
{
    return message->error;
}

const GPtrArray *ess_message_get_layers(const EssMessage *message)
{
    return message->layers;
}

gboolean ess_message_is_shut(const EssMessage *message)
{
    return message->shut;
}

gboolean ess_message_is_encrypted(const EssMessage *message)
{
    for (guint i = 0; i < message->layers->len; i++) {
        if (ess_layer_is_ciphertext(message->layers->pdata[i]))
            return TRUE;
    }
    return FALSE;
}

const EssLayer *ess_message_get_inner_signature(const EssMessage *message)
{
    for (guint i = message->layers->len; i > 0 && message->error == NULL; i--) {
        const EssLayer *layer = message->layers->pdata[i - 1];

        if (ess_layer_is_ciphertext(layer))
            break;
        if (layer->type == ESS_LAYER_SIGNED)
            return layer;
    }
    return NULL;
}

GBytes *ess_message_get_content(const EssMessage *message)
{
    return message->content;
}

const char *ess_message_get_content_type(const EssMessage *message)
{
    return message->content_type;
}

const GPtrArray *ess_message_get_parts(const EssMessage *message)
{
    return message->parts;
}

gboolean ess_message_is_attached(const EssMessage *part)
{
    return part->attached;
}

gboolean ess_message_is_separable(const EssMessage *part)
{
    return part->extent.data != NULL;
}

char *ess_message_dup_header(const EssMessage *message, const char *name)
{
    EssView head = ess_view_of(message->headers);
    MimeField field;

    mime_init();
    while (mime_next_field(&head, &field)) {
        if (mime_field_is(&field, name)) {
            g_autofree char *value = mime_field_dup_value(&field);
            g_autofree char *text = g_mime_utils_header_decode_text(NULL, value);

            return g_utf8_make_valid(text, -1);
        }
    }
    return NULL;
}

static void add_addresses(GStrvBuilder *builder, InternetAddressList *list)
{
    for (int i = 0; i < internet_address_list_length(list); i++) {
        InternetAddress *address = internet_address_list_get_address(list, i);

        if (INTERNET_ADDRESS_IS_GROUP(address)) {
            add_addresses(builder,
                          internet_address_group_get_members(INTERNET_ADDRESS_GROUP(address)));
            continue;
        }

        /* Certificates hold the domain in its ASCII form. */
        const char *text = internet_address_mailbox_get_idn_addr(INTERNET_ADDRESS_MAILBOX(address));
        g_autofree char *valid = g_utf8_make_valid(text != NULL ? text : "", -1);
        g_strv_builder_add(builder, valid);
    }
}

/* GMime recurses for each group, and takes quadratic time over words that are no address. */
static gboolean is_absurd(const char *value)
{
    guint colons = 0;
    guint commas = 0;
    guint since_address = 0;

    for (const char *at = value; *at != '\0' && colons <= 256 && commas <= 256; at++) {
        colons += *at == ':';
        if (*at == '@')
            since_address = 0;
        else if (*at == ',' && ++since_address > 2)
            commas++;
    }
    return colons > 256 || commas > 256;
}

GStrv ess_message_dup_addresses(const EssMessage *message, const char *name)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    EssView head = ess_view_of(message->headers);
    MimeField field;

    mime_init();
    while (mime_next_field(&head, &field)) {
        if (!mime_field_is(&field, name))
            continue;

        g_autofree char *value = mime_field_dup_value(&field);
        InternetAddressList *list =
            is_absurd(value) ? NULL : internet_address_list_parse(NULL, value);
        if (list != NULL) {
            add_addresses(builder, list);
            g_object_unref(list);
        }
    }
    return g_strv_builder_end(builder);
}

EssLayerType ess_layer_get_type(const EssLayer *layer)
{
    return layer->type;
}

gboolean ess_layer_is_ciphertext(const EssLayer *layer)
{
    return layer->type == ESS_LAYER_ENVELOPED || layer->type == ESS_LAYER_AUTH_ENVELOPED ||
           layer->type == ESS_LAYER_ENCRYPTED;
}

const GPtrArray *ess_layer_get_signers(const EssLayer *layer)
{
    return layer->signers;
}

const GPtrArray *ess_layer_get_certificates(const EssLayer *layer)
{
    return layer->certificates;
}

const EssAttributes *ess_layer_get_attributes(const EssLayer *layer)
{
    return layer->attributes;
}

const char *ess_layer_get_content_type(const EssLayer *layer)
{
    return layer->content_type;
}

GBytes *ess_layer_get_cms(const EssLayer *layer)
{
    return layer->cms;
}

GBytes *ess_layer_get_content(const EssLayer *layer)
{
    return layer->content;
}
