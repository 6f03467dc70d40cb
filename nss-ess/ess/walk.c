/* Peeling a message's MIME wrappers, from the outside in. */
#include "nss-ess/ess/walk.h"

#include "nss-ess/asn1/pem.h"
#include "nss-ess/cms/content-info.h"
#include "nss-ess/error.h"
#include "nss-ess/ess/attributes.h"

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

static GBytes *unarmour(EssView text)
{
    static const char *const labels[] = {"CMS", "PKCS7", "PKCS #7 SIGNED DATA"};
    GBytes *cms = NULL;

    for (gsize i = 0; i < G_N_ELEMENTS(labels) && cms == NULL; i++)
        cms = pem_decode(text, labels[i]);
    return cms;
}

/* Undoes the transfer encoding, and then any text form of CMS inside it. */
static gboolean decode_body(const Walk *walk, const MimeSpan *span, EssView body,
                            const MimeType *type, MimeSpan *decoded)
{
    GError **error = &walk->message->error;
    g_auto(MimeSpan) encoded = mime_span_part(span, body);
    g_auto(MimeSpan) text = {0};

    if (!walk_spend(walk, walk->is_part ? body.size : 0) ||
        !mime_decode(&encoded, type->encoding, &text, error))
        return FALSE;

    g_autoptr(GBytes) unarmoured = type->form == MIME_FORM_PEM ? unarmour(text.view) : NULL;
    if (unarmoured == NULL)
        return mime_decode(&text, type->form == MIME_FORM_BASE64 ? MIME_BASE64 : MIME_IDENTITY,
                           decoded, error);
    *decoded = mime_span_of(unarmoured);
    return TRUE;
}

static void open_content_info(Walk *walk, const MimeSpan *cms, const MimeSpan *detached,
                              MimeSpan *content)
{
    EssView body;
    g_autofree char *oid = cms_content_info_read(cms->view, &body, &walk->message->error);

    if (oid == NULL)
        return;

    g_auto(MimeSpan) span = mime_span_part(cms, body);
    EssView rest = cms->view;
    EssView whole = cms->view;
    if (walk->options->flags & ESS_READ_KEEP_LAYERS) {
        ber_read_whole(&rest, BER_SEQUENCE, &whole);
        span.writable = FALSE;
    }
    walk_open_cms(walk, oid, whole, &span, detached, content);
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

static gboolean has_label_oid(EssView bytes)
{
    return ess_view_find(bytes, "\x2A\x86\x48\x86\xF7\x0D\x01\x09\x10\x02\x02").data != NULL;
}

/* Returns FALSE for an attachment that has the media type of S/MIME, but is an ordinary file. */
static gboolean open_opaque(Walk *walk, const MimeSpan *span, const MimeEntity *entity,
                            const MimeType *type, MimeSpan *content)
{
    guint count = walk->message->layers->len;
    g_auto(MimeSpan) decoded = {0};
    g_auto(MimeSpan) detached = {0};

    /* Binary CMS holds its content's headers in the clear, and those are no strays. */
    if (type->encoding != MIME_IDENTITY || type->ambiguous)
        walk_find_strays(*walk, span, entity->body);
    if (walk->message->error != NULL || !decode_body(walk, span, entity->body, type, &decoded))
        return TRUE;
    if (type->form == MIME_FORM_UNKNOWN && walk->is_part && count == 0 &&
        !has_label_oid(decoded.view))
        return FALSE;
    if (type->form == MIME_FORM_ENTITY) {
        walk->irregular = TRUE;
        if (walk_add_layer(walk))
            *content = mime_span_part(&decoded, decoded.view);
        return TRUE;
    }

    if (count == 0 && !walk->is_part && walk->options->detached != NULL)
        detached = mime_span_of(walk->options->detached);
    open_content_info(walk, &decoded, detached.owner != NULL ? &detached : NULL, content);
    mark_framing(walk->message, count,
                 type->standard && !type->ambiguous && type->encoding == MIME_BASE64 &&
                     type->form == MIME_FORM_BER &&
                     smime_type_fits(walk->message, type->smime_type));
    return TRUE;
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

/* How often a lenient parser might see the boundary in `text`. It may drop NUL bytes first. */
static guint count_boundaries(EssView text, const char *boundary)
{
    guint count = text.size > 0 && memchr(text.data, '\0', text.size) != NULL ? 2 : 0;

    for (text = ess_view_find(text, boundary); text.data != NULL && count < 2;
         text = ess_view_find(ess_view_skip(text, 1), boundary))
        count++;
    return count;
}

/* Whether no parser could take other text for the signed part. */
static gboolean is_regular(const ClearSigned *parts, const MimeType *type)
{
    g_autofree char *delimiter = g_strconcat("--", type->boundary, NULL);

    return type->standard && !type->ambiguous && parts->signature_type.standard &&
           count_boundaries(parts->before, delimiter) == 0 &&
           count_boundaries(parts->between, delimiter) == 1 &&
           count_boundaries(parts->signature.whole, delimiter) == 0 &&
           count_boundaries(parts->after, delimiter) <= 1 &&
           count_boundaries(parts->epilogue, delimiter) == 0;
}

static gboolean is_blank(EssView text)
{
    while (text.size > 0 && g_ascii_isspace(text.data[0]))
        text = ess_view_skip(text, 1);
    return text.size == 0;
}

static gboolean is_smime_entity(EssView bytes)
{
    MimeEntity entity = mime_entity_split(bytes);
    g_auto(MimeType) type = {0};

    mime_type_read(&entity, &type);
    return type.kind == MIME_CMS || (type.kind == MIME_MULTIPART_SIGNED && type.declared);
}

/*
 * A multipart/signed with no CMS signature: OpenPGP's, or one that a gateway has stripped. At the
 * top of a message, a client opens whatever it takes for the first part, even an envelope.
 */
static EssView open_unsigned(Walk *walk, const MimeSpan *span, const MimeEntity *entity,
                             const MimeType *type, const ClearSigned *parts, MimeSpan *content)
{
    /* A bounce may return the headers alone. */
    if (is_blank(entity->body))
        return (EssView){0};
    if (type->declared && (!parts->closed || parts->content.data == NULL)) {
        ess_fail(&walk->message->error, ESS_ERROR_MALFORMED,
                 _("The message is cut short: its signature, and any label in it, is missing."));
        return entity->whole;
    }
    if (walk->is_part || parts->content.data == NULL ||
        !(type->standard || is_smime_entity(parts->content)))
        return (EssView){0};

    walk_find_strays(*walk, span, ess_view_before(entity->body, parts->content));
    walk_find_strays(*walk, span, ess_view_after(entity->body, parts->content));
    walk->irregular = TRUE;
    if (walk->message->error == NULL && walk_add_layer(walk))
        *content = mime_span_part(span, parts->content);
    return entity->whole;
}

/* Returns what the multipart covers, or an absent view if it is not S/MIME after all. */
static EssView open_clear_signed(Walk *walk, const MimeSpan *span, const MimeEntity *entity,
                                 const MimeType *type, MimeSpan *content)
{
    EssMessage *message = walk->message;
    guint count = message->layers->len;
    g_auto(ClearSigned) parts = {0};

    split_clear_signed(entity->body, type->boundary, &parts);
    if (parts.signature_type.kind != MIME_CMS)
        return open_unsigned(walk, span, entity, type, &parts, content);

    gboolean regular = is_regular(&parts, type);
    g_auto(MimeSpan) signed_part = mime_span_part(span, parts.content);
    g_auto(MimeSpan) signature = {0};
    walk_find_strays(*walk, span, parts.before);
    walk_find_strays(*walk, span, parts.between);
    walk_find_strays(*walk, span, parts.signature.body);
    walk_find_strays(*walk, span, parts.after);
    if (!walk->is_stray)
        walk_find_strays(*walk, span, parts.epilogue);
    if (message->error == NULL && walk_add_depth(walk) &&
        decode_body(walk, span, parts.signature.body, &parts.signature_type, &signature))
        open_content_info(walk, &signature, &signed_part, content);
    mark_framing(message, count, regular);
    return ess_view_before(entity->whole, parts.epilogue);
}

/* The form of CMS that has no MIME round it. A PEM file may start with remarks. */
static MimeForm bare_form(EssView bytes, gboolean is_file)
{
    MimeForm form = mime_form_of(bytes);

    if (form != MIME_FORM_UNKNOWN || !is_file)
        return form;

    EssView start = ess_view_head(bytes, MIME_MAX_VALUE / 8);
    EssView armour = mime_find_line(start, "-----BEGIN ");
    if (armour.data == NULL)
        return form;

    EssView remarks = ess_view_before(start, armour);
    gboolean is_mail = mime_find_content_field(remarks).data != NULL ||
                       mime_find_line(remarks, "From").data != NULL;
    return is_mail ? form : mime_form_of(armour);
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

    g_auto(MimeType) type = {.form = bare_form(span->view, walk->layers == 0 && !walk->is_part)};
    MimeEntity entity = {span->view, ess_view_head(span->view, 0), span->view};
    if (type.form != MIME_FORM_UNKNOWN) {
        type.kind = MIME_CMS;
    } else {
        entity = mime_entity_split(span->view);
        mime_type_read(&entity, &type);
    }
    if (type.kind == MIME_MULTIPART_SIGNED)
        return open_clear_signed(walk, span, &entity, &type, content);
    if (type.kind != MIME_CMS || !open_opaque(walk, span, &entity, &type, content))
        return (EssView){0};
    if (message->filename == NULL)
        message->filename = g_steal_pointer(&type.filename);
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

    if (bytes.size > ESS_MAX_MESSAGE_SIZE)
        bytes = ess_view_head(bytes, MIME_MAX_VALUE);
    return ess_view_slice(
        bare_form(bytes, TRUE) != MIME_FORM_UNKNOWN ? (EssView){0} : mime_entity_split(bytes).head,
        input);
}

/* Otherwise CMS with a damaged start would pass as plain mail, and its text be released. */
static gboolean starts_like_mail(EssView head)
{
    MimeField field;

    return ess_view_has_prefix(head, "From ") || ess_view_has_prefix(head, ">From ") ||
           !mime_next_field(&head, &field) || mime_field_is_well_named(&field);
}

static void read_input(EssMessage *message, const EssReadOptions *options)
{
    g_auto(MimeSpan) span = mime_span_of(message->input);
    WalkBudget budget = {DECODED_ALLOWANCE + span.view.size * DECODED_PER_INPUT_BYTE,
                         CMS_FULL_ALLOWANCE};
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
