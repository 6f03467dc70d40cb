/* Peeling a message's MIME wrappers, from the outside in. */
#include "nss-ess/ess/walk.h"

#include "nss-ess/asn1/pem.h"
#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/signer.h"
#include "nss-ess/error.h"
#include "nss-ess/ess/attributes.h"

#define MAX_FALSE_STARTS 64
#define DECODED_PER_INPUT_BYTE 8
#define DECODED_ALLOWANCE ((gsize)16 * 1024 * 1024)

gboolean walk_add_layer(Walk *walk)
{
    return ++walk->layers <= ESS_MAX_LAYERS ||
           ess_fail(&walk->message->error, ESS_ERROR_LIMIT,
                    _("The message is past the limit of %d CMS layers."), ESS_MAX_LAYERS);
}

gboolean walk_add_depth(Walk *walk)
{
    return ++walk->depth <= ESS_MAX_DEPTH ||
           ess_fail(&walk->message->error, ESS_ERROR_LIMIT,
                    _("The message is nested past the limit of %d levels of MIME."), ESS_MAX_DEPTH);
}

gboolean walk_spend(const Walk *walk, gsize bytes)
{
    if (bytes > walk->budget->bytes)
        return ess_fail(&walk->message->error, ESS_ERROR_LIMIT,
                        _("The message's nested parts are past the limit of %d times its size."),
                        DECODED_PER_INPUT_BYTE);
    walk->budget->bytes -= bytes;
    return TRUE;
}

static EssView skip_space(EssView text)
{
    if (ess_view_has_prefix(text, "\xEF\xBB\xBF"))
        text = ess_view_skip(text, 3);
    while (text.size > 0 && g_ascii_isspace(text.data[0]))
        text = ess_view_skip(text, 1);
    return text;
}

/* The CMS in text that starts with its armour, or NULL. */
static GBytes *unarmour(EssView text)
{
    static const char *const labels[] = {"CMS", "PKCS7", "PKCS #7 SIGNED DATA"};
    GBytes *cms = NULL;

    if (!ess_view_has_prefix(skip_space(text), "-----BEGIN "))
        return NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(labels) && cms == NULL; i++)
        cms = pem_decode(text, labels[i]);
    return cms;
}

static void open_content_info(Walk *walk, const MimeSpan *bytes, const MimeSpan *detached,
                              MimeSpan *content)
{
    g_autoptr(GBytes) unarmoured = unarmour(bytes->view);
    g_auto(MimeSpan) cms =
        unarmoured != NULL ? mime_span_of(unarmoured) : mime_span_part(bytes, bytes->view);
    EssView body;
    g_autofree char *oid = cms_content_info_read(cms.view, &body, &walk->message->error);

    if (oid == NULL)
        return;

    g_auto(MimeSpan) span = mime_span_part(&cms, body);
    EssView rest = cms.view;
    if (walk->options->flags & ESS_READ_KEEP_LAYERS) {
        ber_read_whole(&rest, BER_SEQUENCE, &cms.view);
        span.writable = FALSE;
    }
    walk_open_cms(walk, oid, cms.view, &span, detached, content);
}

static void open_encoded(Walk *walk, const MimeSpan *span, EssView body, MimeEncoding encoding,
                         const MimeSpan *detached, MimeSpan *content)
{
    g_auto(MimeSpan) encoded = mime_span_part(span, body);
    g_auto(MimeSpan) decoded = {0};

    if (ess_view_has_prefix(skip_space(body), "-----BEGIN "))
        encoding = MIME_IDENTITY;
    if (walk_spend(walk, walk->is_part ? body.size : 0) &&
        mime_decode(&encoded, encoding, &decoded, &walk->message->error))
        open_content_info(walk, &decoded, detached, content);
}

/* Marks the layer that was added after the first `count`, if any was. */
static void mark_framing(EssMessage *message, guint count, gboolean regular)
{
    if (message->layers->len > count)
        ((EssLayer *)message->layers->pdata[count])->conventional &= regular;
}

static gboolean smime_type_fits(const EssMessage *message, const char *smime_type)
{
    if (smime_type == NULL || message->layers->len == 0)
        return message->layers->len == 1;

    const EssLayer *last = message->layers->pdata[message->layers->len - 1];
    return g_ascii_strcasecmp(smime_type, last->type == ESS_LAYER_SIGNED ? "signed-data"
                                                                         : "enveloped-data") == 0;
}

static void open_opaque(Walk *walk, const MimeSpan *span, const MimeEntity *entity,
                        const MimeType *type, MimeSpan *content)
{
    guint count = walk->message->layers->len;
    g_auto(MimeSpan) detached = {0};

    /* Binary CMS holds its content's headers in the clear, and those are no strays. */
    if (type->encoding != MIME_IDENTITY || type->ambiguous)
        walk_find_strays(*walk, span, entity->body);
    if (count == 0 && !walk->is_part && walk->options->detached != NULL)
        detached = mime_span_of(walk->options->detached);
    if (walk->message->error == NULL)
        open_encoded(walk, span, entity->body, type->encoding,
                     detached.owner != NULL ? &detached : NULL, content);
    mark_framing(walk->message, count,
                 type->is_smime && !type->ambiguous && type->encoding == MIME_BASE64 &&
                     smime_type_fits(walk->message, type->smime_type));
}

/* The parts of a multipart/signed. The signature should be the second and last. */
typedef struct {
    EssView content;
    MimeEntity signature;
    MimeType signature_type;
    EssView before; /* Everything else, which no signature covers. */
    EssView between;
    EssView after;
    EssView epilogue;
    gboolean closed;
} ClearSigned;

static void clear_signed_clear(ClearSigned *parts)
{
    mime_type_clear(&parts->signature_type);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ClearSigned, clear_signed_clear)

static void split_clear_signed(EssView body, const char *boundary, ClearSigned *found)
{
    g_auto(MimeParts) parts = {0};
    EssView part;

    mime_parts_start(&parts, body, boundary);
    mime_parts_next(&parts, &found->content);
    while (mime_parts_next(&parts, &part)) {
        if (found->signature_type.kind == MIME_CMS)
            continue;
        found->signature = mime_entity_split(part);
        mime_type_clear(&found->signature_type);
        mime_type_read(&found->signature, &found->signature_type);
    }
    found->closed = parts.closed;
    found->epilogue = parts.rest;
    if (found->signature_type.kind != MIME_CMS)
        return;
    found->before = parts.preamble;
    found->between = ess_view_before(ess_view_after(body, found->content), found->signature.whole);
    found->after = ess_view_after(ess_view_before(body, parts.rest), found->signature.whole);
}

static guint count_delimiter_like(EssView text)
{
    guint count = 0;

    for (text = mime_find_line(text, "--"); text.data != NULL; text = mime_find_line(text, "--")) {
        mime_take_line(&text);
        count++;
    }
    return count;
}

/* Whether no parser could take other text for the signed part. */
static gboolean is_regular(const ClearSigned *parts, const MimeType *type)
{
    return type->is_smime && !type->ambiguous && parts->signature_type.is_smime &&
           ess_view_find(parts->before, "--").data == NULL &&
           ess_view_find(parts->epilogue, "--").data == NULL &&
           count_delimiter_like(parts->signature.whole) == 0 &&
           count_delimiter_like(parts->between) == 1 && count_delimiter_like(parts->after) <= 1;
}

/* Returns what the multipart covers, or an absent view if it is not S/MIME after all. */
static EssView open_clear_signed(Walk *walk, const MimeSpan *span, const MimeEntity *entity,
                                 const MimeType *type, MimeSpan *content)
{
    EssMessage *message = walk->message;
    guint count = message->layers->len;
    g_auto(ClearSigned) parts = {0};

    split_clear_signed(entity->body, type->boundary, &parts);
    if (parts.signature_type.kind != MIME_CMS) {
        if (parts.closed || !type->is_smime)
            return (EssView){0};
        ess_fail(&message->error, ESS_ERROR_MALFORMED,
                 _("The message is cut short: its signature, and any label in it, is missing."));
        return entity->whole;
    }

    gboolean regular = is_regular(&parts, type);
    g_auto(MimeSpan) signed_part = mime_span_part(span, parts.content);
    walk_find_strays(*walk, span, parts.before);
    walk_find_strays(*walk, span, parts.between);
    walk_find_strays(*walk, span, parts.signature.body);
    walk_find_strays(*walk, span, parts.after);
    if (!walk->is_stray)
        walk_find_strays(*walk, span, parts.epilogue);
    if (message->error == NULL && walk_add_depth(walk))
        open_encoded(walk, span, parts.signature.body, parts.signature_type.encoding, &signed_part,
                     content);
    mark_framing(message, count, regular);
    return ess_view_before(entity->whole, parts.epilogue);
}

/* CMS with no MIME round it. Text forms count only for a whole file: inside, they may be quoted. */
static gboolean is_bare_cms(EssView bytes, gboolean outermost, MimeEncoding *encoding)
{
    g_autoptr(GBytes) unarmoured = outermost ? unarmour(bytes) : NULL;
    guint8 start[MIME_PEEK_SIZE];

    *encoding = MIME_IDENTITY;
    if (unarmoured != NULL || mime_looks_like_cms(bytes))
        return TRUE;
    *encoding = MIME_BASE64;
    return outermost && mime_looks_like_cms(mime_peek(bytes, MIME_BASE64, start));
}

/* Opens the outermost layer of `span`. Returns what that covers, or an absent view if it has none.
 */
static EssView peel(Walk *walk, const MimeSpan *span, MimeSpan *content)
{
    EssMessage *message = walk->message;
    guint count = message->layers->len;
    const char *inner_type = message->content_type;
    EssLayerType ignored;

    /* CMS may nest without MIME: the content is then the next structure, with no ContentInfo. */
    if (cms_layer_type_from_oid(inner_type, &ignored) || walk_is_compressed(inner_type)) {
        g_autofree char *oid = g_strdup(inner_type);

        if (ber_check(span->view, NULL, &message->error))
            walk_open_cms(walk, oid, (EssView){0}, span, NULL, content);
        mark_framing(message, count, FALSE);
        return span->view;
    }

    g_auto(MimeType) type = {0};
    MimeEntity entity = {span->view, ess_view_head(span->view, 0), span->view};
    if (is_bare_cms(span->view, count == 0 && !walk->is_part, &type.encoding)) {
        type.kind = MIME_CMS;
    } else {
        entity = mime_entity_split(span->view);
        mime_type_read(&entity, &type);
    }
    if (type.kind == MIME_MULTIPART_SIGNED)
        return open_clear_signed(walk, span, &entity, &type, content);
    if (type.kind != MIME_CMS)
        return (EssView){0};
    if (message->filename == NULL)
        message->filename = g_steal_pointer(&type.filename);
    open_opaque(walk, span, &entity, &type, content);
    return entity.whole;
}

/* Receipts may be requested in the innermost signature only (RFC 2634 section 2.2). */
static void forbid_outer_requests(EssMessage *message)
{
    const EssLayer *inner = ess_message_get_inner_signature(message);

    for (guint i = 0; i < message->layers->len; i++) {
        const EssLayer *layer = message->layers->pdata[i];

        for (guint k = 0; layer != inner && k < layer->signers->len; k++) {
            EssAttributes *attributes = ((EssSigner *)layer->signers->pdata[k])->attributes;

            if (ess_attributes_has(attributes, ESS_ATTRIBUTE_RECEIPT_REQUEST))
                ess_attributes_mark_misplaced(attributes, ESS_ATTRIBUTE_RECEIPT_REQUEST);
        }
    }
}

EssView walk_entity(Walk walk, const MimeSpan *entity)
{
    EssMessage *message = walk.message;
    g_auto(MimeSpan) current = mime_span_part(entity, entity->view);
    EssView covered = {0};

    message->content_type = g_strdup(ESS_OID_DATA);
    while (current.owner != NULL) {
        MimeSpan inner = {0};
        EssView peeled = peel(&walk, &current, &inner);

        if (peeled.data == NULL)
            break;
        if (covered.data == NULL)
            covered = peeled;
        mime_span_clear(&current);
        current = inner;
        walk.is_stray = FALSE;
    }

    /* A part with no layers is the caller's to search. */
    if (current.owner != NULL && message->error == NULL &&
        (covered.data != NULL || !walk.is_part)) {
        current.writable = FALSE;
        walk_find_parts(walk, &current);
        if (message->error == NULL)
            message->content = ess_view_slice(current.view, current.owner);
    }
    if (message->content == NULL)
        g_clear_pointer(&message->content_type, g_free);
    if (message->error == NULL)
        forbid_outer_requests(message);
    return covered;
}

static GBytes *slice_headers(GBytes *input)
{
    EssView bytes = ess_view_of(input);
    MimeEncoding encoding = MIME_IDENTITY;

    if (bytes.size > ESS_MAX_MESSAGE_SIZE)
        bytes = ess_view_head(bytes, MIME_MAX_VALUE);
    return ess_view_slice(
        is_bare_cms(bytes, TRUE, &encoding) ? (EssView){0} : mime_entity_split(bytes).head, input);
}

/* Otherwise CMS with a damaged start would pass as plain mail, and its text be released. */
static gboolean starts_like_mail(EssView head)
{
    MimeField field;

    if (ess_view_has_prefix(head, "From ") || !mime_next_field(&head, &field))
        return TRUE;
    for (gsize i = 0; i < field.name.size; i++) {
        if (!g_ascii_isgraph(field.name.data[i]))
            return FALSE;
    }
    return field.name.size > 0;
}

static void read_input(EssMessage *message, const EssReadOptions *options)
{
    g_auto(MimeSpan) span = mime_span_of(message->input);
    WalkBudget budget = {DECODED_ALLOWANCE + span.view.size * DECODED_PER_INPUT_BYTE,
                         MAX_FALSE_STARTS};
    EssView covered =
        walk_entity((Walk){.options = options, .budget = &budget, .message = message}, &span);

    if (covered.data != NULL || message->error != NULL || message->parts->len > 0 ||
        starts_like_mail(ess_view_of(message->headers)))
        return;
    g_clear_pointer(&message->content, g_bytes_unref);
    g_clear_pointer(&message->content_type, g_free);
    ess_fail(&message->error, ESS_ERROR_MALFORMED,
             _("It starts with neither mail headers nor CMS in DER, BER or PEM."));
}

EssMessage *ess_message_read(GBytes *input, const EssReadOptions *options)
{
    g_return_val_if_fail(input != NULL, NULL);

    static const EssReadOptions defaults;
    gboolean too_large = g_bytes_get_size(input) > ESS_MAX_MESSAGE_SIZE;
    GBytes *narrow = too_large ? NULL : ess_view_narrow(ess_view_of(input));
    g_autoptr(GBytes) bytes = narrow != NULL ? narrow : g_bytes_ref(input);
    g_autoptr(GBytes) headers = slice_headers(bytes);
    EssMessage *message = ess_message_new(headers);

    message->input = g_steal_pointer(&bytes);
    if (too_large)
        ess_fail(&message->error, ESS_ERROR_LIMIT, _("The message is past the limit of %d MiB."),
                 (int)(ESS_MAX_MESSAGE_SIZE >> 20));
    else
        read_input(message, options != NULL ? options : &defaults);
    return message;
}
