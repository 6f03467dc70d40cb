/* Opening one CMS layer. */
#include "nss-ess/ess/walk.h"

#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/signed-data.h"
#include "nss-ess/cms/unwrap.h"
#include "nss-ess/error.h"
#include "nss-ess/ess/attributes.h"

gboolean walk_is_compressed(const char *oid)
{
    return g_strcmp0(oid, "1.2.840.113549.1.9.16.1.9") == 0;
}

static gboolean join_string(const Walk *walk, const MimeSpan *span, const BerElement *string,
                            MimeSpan *joined)
{
    if (!(string->tag & BER_CONSTRUCTED)) {
        *joined = mime_span_part(span, string->content);
        return TRUE;
    }
    if (!walk_spend(walk, walk->is_part ? string->content.size : 0))
        return FALSE;

    g_auto(MimeSpan) source = mime_span_part(span, string->whole);
    guint8 *out = mime_span_reuse(joined, &source, string->content.size, &walk->message->error);
    return out != NULL && (ber_string_join(string, out, &joined->view.size) ||
                           ess_fail(&walk->message->error, ESS_ERROR_MALFORMED,
                                    _("The signed data is malformed.")));
}

/* Verifies against `stored` as it was before a mail store changed it. Empties `content` if not. */
static gboolean verify_restored(const Walk *walk, CmsSignedData *data, EssView stored,
                                gboolean unquote, MimeSpan *content)
{
    GError **error = &walk->message->error;
    g_auto(MimeSpan) unquoted = {.view = stored};

    if (*error != NULL || !walk_spend(walk, walk->is_part ? stored.size : 0) ||
        (unquote && !mime_unquote_mbox(stored, &unquoted, error)))
        return FALSE;
    if (mime_canonicalise(unquoted.view, content, error) &&
        cms_signed_data_verify(data, content->view))
        return TRUE;
    mime_span_clear(content);
    return FALSE;
}

/*
 * Text is signed with CRLF but often stored with LF, while binary content is signed as it is.
 * Headers do not tell which, so try each, the likelier first. `content` is the one that was signed.
 */
static gboolean verify_detached(const Walk *walk, CmsSignedData *data, const MimeSpan *detached,
                                MimeSpan *content)
{
    EssView stored = detached->view;

    if (mime_has_bare_lf(ess_view_head(stored, 1024)) || !cms_signed_data_verify(data, stored)) {
        if (mime_has_bare_lf(stored) && verify_restored(walk, data, stored, FALSE, content))
            return TRUE;
        if (ess_view_find(stored, "\n>From ").data != NULL &&
            verify_restored(walk, data, stored, TRUE, content))
            return TRUE;
        cms_signed_data_verify(data, stored);
    }
    *content = mime_span_part(detached, stored);
    return walk->message->error == NULL;
}

/* NSS's decoder, which a mail client uses, gives up on other kinds of revocation data. */
static gboolean has_only_crls(EssView choices)
{
    while (ber_read(&choices, BER_SEQUENCE, NULL))
        continue;
    return choices.size == 0;
}

static gboolean open_signed(Walk *walk, EssLayer *layer, const MimeSpan *body,
                            const MimeSpan *detached, MimeSpan *content)
{
    g_auto(CmsSignedData) data = {0};

    if (!cms_signed_data_read(body->view, &walk->budget->signatures, &data, &walk->message->error))
        return FALSE;
    layer->content_type = g_strdup(data.content_type);
    layer->clear = detached != NULL;
    layer->conventional = has_only_crls(data.crls);
    g_ptr_array_unref(layer->signers);
    layer->signers = g_ptr_array_ref(data.signers);
    g_ptr_array_unref(layer->certificates);
    layer->certificates = g_ptr_array_ref(data.credentials.certificates);

    /* A client shows the part beside the signature, whatever the signature holds itself. */
    if (detached != NULL)
        return verify_detached(walk, &data, detached, content);
    if (data.content.whole.data != NULL && !join_string(walk, body, &data.content, content))
        return FALSE;
    cms_signed_data_verify(&data, content->view);
    return TRUE;
}

static gboolean may_open(const Walk *walk, const EssLayer *layer)
{
    const EssReadOptions *options = walk->options;

    if (!ess_layer_is_ciphertext(layer))
        return TRUE;
    /* Plaintext mixed into a body that someone else wrote leaks through replies and remote content.
     */
    if (walk->is_part || options->flags & ESS_READ_NO_DECRYPT)
        return FALSE;
    return options->may_decrypt == NULL ||
           options->may_decrypt(walk->message, options->may_decrypt_data);
}

static gboolean read_attributes(const Walk *walk, EssLayer *layer, GBytes *set, EssPlace place)
{
    GError **error = &walk->message->error;

    return set == NULL ||
           (cms_allowance_spend(&walk->budget->signatures, g_bytes_get_size(set), error) &&
            ess_attributes_read(layer->attributes, ess_view_of(set), place, error));
}

static gboolean open_other(Walk *walk, EssLayer *layer, const MimeSpan *body, MimeSpan *content)
{
    const EssReadOptions *options = walk->options;
    GError **error = &walk->message->error;
    CmsKeys keys = {walk->is_part || options->flags & ESS_READ_NO_PROMPT, options->shared_keys};
    g_auto(CmsUnwrapped) result = {0};

    walk->message->shut = !may_open(walk, layer);
    if (walk->message->shut || !walk_spend(walk, walk->is_part ? body->view.size : 0))
        return FALSE;

    guint8 *out = mime_span_reuse(content, body, body->view.size, error);
    if (out == NULL || !cms_unwrap(layer->type, body->view, &keys, out, &result, error))
        return FALSE;
    walk->message->shut = result.locked;
    content->view.size = result.size;
    layer->content_type = g_steal_pointer(&result.content_type);
    layer->conventional = result.conventional;
    return !result.locked &&
           read_attributes(walk, layer, result.protected_attributes, ESS_PLACE_AUTHENTICATED) &&
           read_attributes(walk, layer, result.unprotected_attributes, ESS_PLACE_UNPROTECTED);
}

static gboolean open_data(const Walk *walk, const MimeSpan *body, MimeSpan *content)
{
    EssView input = body->view;
    BerElement string;

    if (!ber_read_string(&input, BER_OCTET_STRING, &string))
        return ess_fail(&walk->message->error, ESS_ERROR_MALFORMED,
                        _("The data is not a CMS message."));
    return join_string(walk, body, &string, content);
}

static GBytes *dup_content_info(EssLayerType type, EssView cms, const MimeSpan *body)
{
    g_auto(DerWriter) der = {0};
    EssView whole = body->view;
    EssView fields = {0};

    if (cms.data != NULL)
        return ess_view_slice(cms, body->owner);
    ber_read(&whole, BER_SEQUENCE, &fields);
    cms_content_info_open(&der, type, fields.size);
    der_put_raw(&der, fields);
    cms_content_info_close(&der);
    return der_finish(&der);
}

static gboolean open_layer(Walk *walk, EssLayerType type, EssView cms, const MimeSpan *body,
                           const MimeSpan *detached, MimeSpan *content)
{
    EssLayer *layer = ess_message_add_layer(walk->message, type);
    gboolean keep = (walk->options->flags & ESS_READ_KEEP_LAYERS) != 0;

    if (keep)
        layer->cms = dup_content_info(type, cms, body);
    if (!(type == ESS_LAYER_SIGNED ? open_signed(walk, layer, body, detached, content)
                                   : open_other(walk, layer, body, content)))
        return FALSE;
    layer->conventional &= !walk->irregular;
    walk->irregular = FALSE;
    if (keep && content->owner != NULL) {
        layer->content = ess_view_slice(content->view, content->owner);
        content->writable = FALSE;
    }
    g_free(walk->message->content_type);
    walk->message->content_type = g_strdup(layer->content_type);
    return TRUE;
}

void walk_open_cms(Walk *walk, const char *oid, EssView cms, const MimeSpan *body,
                   const MimeSpan *detached, MimeSpan *content)
{
    GError **error = &walk->message->error;
    EssLayerType type = ESS_LAYER_SIGNED;
    gboolean is_layer = cms_layer_type_from_oid(oid, &type);
    gboolean opened = FALSE;

    if (!walk_add_layer(walk))
        return;
    if (detached != NULL && !(is_layer && type == ESS_LAYER_SIGNED))
        ess_fail(error, ESS_ERROR_MALFORMED, _("What should be a signature is not signed data."));
    else if (is_layer)
        opened = open_layer(walk, type, cms, body, detached, content);
    else if (strcmp(oid, ESS_OID_DATA) == 0)
        opened = open_data(walk, body, content);
    else if (walk_is_compressed(oid))
        ess_fail(error, ESS_ERROR_UNSUPPORTED, _("CompressedData (RFC 3274) is not supported."));
    else
        ess_fail(error, ESS_ERROR_UNSUPPORTED, _("The CMS content type %s is not supported."), oid);
    if (!opened)
        mime_span_clear(content);
}
