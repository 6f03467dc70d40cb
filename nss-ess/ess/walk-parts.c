/*
 * Finding S/MIME deeper in a body. The MIME tree gives the parts and their bounds. Mail clients
 * disagree about broken trees, so all text between and inside its leaves is also searched for
 * strays: header lines that would start S/MIME if a parser took them for headers.
 */
#include "nss-ess/ess/walk.h"

#include "nss-ess/error.h"

/* Where the search is. */
typedef struct {
    GBytes *headers; /* Of the nearest message. */
    gboolean attached;
    const MimeFrame *frame;
    /* Outside the content's own bytes, or off its tree, a part has only the `extent` given here. */
    gboolean displaced;
    EssView extent;
} Place;

/* What a part takes from the allowance for signatures, even if it has none. */
#define PART_COST 1024

static void search_entity(Walk walk, Place place, const MimeSpan *span, EssView *text);

/* Whether the part, which only resembles S/MIME, has anything in it that could be refused. */
static gboolean matters(const EssMessage *part)
{
    return ess_message_claims_label(part) || part->parts->len > 0 ||
           g_error_matches(part->error, ESS_ERROR, ESS_ERROR_LIMIT);
}

/* Cutting out a detached signature would leave in the text that it signs. */
static gboolean signs_other_text(const EssMessage *part, const MimeType *type)
{
    return type->is_signature || (part->content == NULL && !part->shut && part->error == NULL);
}

/* Reads a part, and returns what it covers, or an absent view if it is not S/MIME. */
static EssView read_part(Walk walk, Place place, const MimeSpan *span, EssView bytes,
                         const MimeType *type)
{
    Walk inner = walk;
    g_autoptr(EssMessage) part = ess_message_new(place.headers);
    g_auto(MimeSpan) entity = mime_span_part(span, bytes);

    part->attached = place.attached;
    part->displaced = place.displaced;
    entity.writable = FALSE;
    inner.message = part;
    inner.is_part = TRUE;

    EssView covered = walk_entity(inner, &entity);
    if (covered.data == NULL || !((type->declared && !walk.is_stray) || matters(part)))
        return part->error == NULL ? covered : (EssView){0};
    if (!signs_other_text(part, type) || (place.displaced && place.extent.data != NULL))
        part->extent = place.displaced ? place.extent : bytes;
    /* Its headers are searched again when it is judged. */
    if (cms_allowance_spend(&walk.budget->signatures, PART_COST, &walk.message->error) &&
        walk_spend(&walk, g_bytes_get_size(place.headers)))
        g_ptr_array_add(walk.message->parts, g_steal_pointer(&part));
    return covered;
}

/* Takes the message that `text` starts with. */
static void search_message(Walk walk, Place place, const MimeSpan *span, EssView *text)
{
    g_autoptr(GBytes) headers =
        ess_view_slice(mime_entity_split_in(*text, place.frame).head, span->owner);

    place.headers = headers;
    place.attached = TRUE;
    if (walk_add_depth(&walk))
        search_entity(walk, place, span, text);
}

static void search_encoded(Walk walk, Place place, const MimeSpan *span, const MimeEntity *entity,
                           MimeEncoding encoding)
{
    g_auto(MimeSpan) encoded = mime_span_part(span, entity->body);
    g_auto(MimeSpan) decoded = {0};

    encoded.writable = FALSE;
    if (!walk_spend(&walk, entity->body.size) ||
        !mime_decode(&encoded, encoding, &decoded, &walk.message->error))
        return;
    if (!place.displaced)
        place.extent = entity->whole;
    place.displaced = TRUE;
    place.frame = NULL;

    EssView text = decoded.view;
    search_message(walk, place, &decoded, &text);
}

static gboolean is_multipart(const MimeType *type)
{
    return type->kind == MIME_MULTIPART || type->kind == MIME_MULTIPART_SIGNED;
}

/* Neither may be encoded by the standard, but both are. */
static gboolean is_encoded_container(const MimeType *type)
{
    if (type->kind == MIME_MESSAGE)
        return type->encoding != MIME_IDENTITY && type->encoding != MIME_UNKNOWN_ENCODING;
    return type->kind == MIME_MULTIPART && type->encoding == MIME_BASE64;
}

/* Whether it takes more than the search for strays to see into an entity. */
static gboolean is_candidate(const MimeType *type)
{
    return type->form != MIME_FORM_UNKNOWN || is_encoded_container(type) ||
           (type->kind == MIME_MULTIPART_SIGNED && type->declared);
}

/* The next candidate in `text`, wherever it stands. Leaves `text` after its headers. */
static gboolean next_candidate(EssView *text, MimeEntity *entity, MimeType *type)
{
    for (;;) {
        EssView start = mime_find_content_field(*text);

        if (start.data == NULL)
            return FALSE;
        *entity = mime_entity_split(start);
        *text = entity->body;

        /* Its end is not known. Stopping at the next header keeps the search linear. */
        MimeEntity bounded = *entity;
        EssView next = mime_find_content_field(entity->body);
        if (next.data != NULL)
            bounded.body = ess_view_before(entity->body, next);
        mime_type_clear(type);
        mime_type_read(&bounded, type);
        if (type->encoding != MIME_IDENTITY && type->kind != MIME_MULTIPART_SIGNED) {
            entity->body = bounded.body;
            entity->whole =
                ess_view_head(start, ess_view_before(start, bounded.body).size + bounded.body.size);
        }
        if (is_candidate(type) || (type->standard && type->encoding == MIME_BASE64))
            return TRUE;
    }
}

static void search_strays(Walk walk, Place place, const MimeSpan *span, EssView text)
{
    g_auto(MimeType) type = {0};
    MimeEntity entity;

    place.displaced = TRUE;
    walk.is_stray = TRUE;
    while (walk.message->error == NULL && next_candidate(&text, &entity, &type)) {
        Walk deeper = walk;

        if (is_encoded_container(&type)) {
            search_encoded(walk, place, span, &entity, type.encoding);
        } else if (walk_add_depth(&deeper)) {
            EssView covered = read_part(deeper, place, span, entity.whole, &type);

            if (covered.data != NULL && type.kind == MIME_MULTIPART_SIGNED)
                text = ess_view_after(entity.whole, covered);
            else if (walk.message->error == NULL)
                walk_spend(&walk, entity.body.size);
        }
    }
}

void walk_find_strays(Walk walk, const MimeSpan *span, EssView text)
{
    search_strays(walk, (Place){.headers = walk.message->headers}, span, text);
}

/* In mail with no Content-Type, Thunderbird makes attachments of uuencode and yEnc blocks. */
static EssView next_inline_block(EssView text)
{
    for (EssView at = ess_view_find(text, "begin "); at.data != NULL;
         at = ess_view_find(at, "begin ")) {
        EssView block = at;
        EssView first = mime_take_line(&at);
        g_autofree char *line = g_ascii_strdown((const char *)first.data, (gssize)first.size);

        if (strstr(line, ".p7m") != NULL)
            return block;
    }
    return (EssView){0};
}

static void search_inline_blocks(Walk walk, Place place, const MimeSpan *span, EssView text)
{
    place.displaced = TRUE;
    for (EssView block = next_inline_block(text); block.data != NULL && walk.message->error == NULL;
         block = next_inline_block(block)) {
        g_auto(MimeSpan) encoded = mime_span_part(span, block);
        g_auto(MimeSpan) decoded = {0};

        if (!walk_spend(&walk, block.size) ||
            !mime_decode(&encoded, MIME_UUENCODE, &decoded, &walk.message->error))
            return;
        if (ess_view_has_prefix(block, "begin line=") ||
            ess_view_has_prefix(block, "begin part=")) {
            ess_fail(&walk.message->error, ESS_ERROR_UNSUPPORTED,
                     _("S/MIME in the yEnc encoding is not supported."));
            return;
        }
        if (mime_form_of(decoded.view) != MIME_FORM_UNKNOWN)
            read_part(walk, place, &decoded, decoded.view, &(MimeType){0});
        mime_take_line(&block);
    }
}

/* Takes the multipart body that `text` starts with. */
static void search_multipart(Walk walk, Place place, const MimeSpan *span, EssView *text,
                             const char *boundary)
{
    const MimeFrame frame = {place.frame, boundary};
    Place inside = place;

    if (!walk_add_depth(&walk))
        return;
    inside.frame = &frame;
    search_strays(walk, place, span, mime_take_part(text, &frame));
    while (walk.message->error == NULL && mime_take_delimiter(text, &frame) == MIME_DELIMITER)
        search_entity(walk, inside, span, text);
    search_strays(walk, place, span, mime_take_part(text, place.frame));
}

/* The parts of a digest are messages without saying so. */
static gboolean is_message(const MimeEntity *entity, const MimeType *type, const MimeFrame *frame)
{
    return type->kind == MIME_MESSAGE ||
           (!type->has_type &&
            mime_find_content_field(mime_entity_split_in(entity->body, frame).head).data != NULL);
}

/* Takes a body that holds other entities, if that is what it is. */
static gboolean search_container(Walk walk, Place place, const MimeSpan *span,
                                 const MimeEntity *entity, const MimeType *type, EssView *text)
{
    gboolean multipart = is_multipart(type);

    if (type->kind == MIME_CMS || is_encoded_container(type) ||
        !(multipart || is_message(entity, type, place.frame)))
        return FALSE;
    *text = entity->body;
    if (multipart)
        search_multipart(walk, place, span, text, type->boundary);
    else
        search_message(walk, place, span, text);
    return TRUE;
}

/* Searches an entity whose end is known, and which is not S/MIME itself. */
static void search_body(Walk walk, Place place, const MimeSpan *span, const MimeEntity *entity,
                        const MimeType *type)
{
    EssView rest;

    place.frame = NULL;
    if (search_container(walk, place, span, entity, type, &rest))
        return;
    if (is_encoded_container(type)) {
        search_encoded(walk, place, span, entity, type->encoding);
        /* That has seen all that a client which ignores the encoding would. */
        if (type->encoding == MIME_QUOTED_PRINTABLE)
            return;
    }
    search_strays(walk, place, span, entity->body);
    if (!type->has_type)
        search_inline_blocks(walk, place, span, entity->body);
}

/* Takes the entity that `text` starts with, up to the next delimiter of the place's frames. */
static void search_entity(Walk walk, Place place, const MimeSpan *span, EssView *text)
{
    MimeEntity entity = mime_entity_split_in(*text, place.frame);
    g_auto(MimeType) type = {0};

    walk.is_stray = FALSE;
    mime_type_read_head(entity.head, &type);
    if (type.kind != MIME_MULTIPART_SIGNED && !type.declared && !type.ambiguous &&
        mime_form_of(entity.body) != MIME_FORM_BER &&
        search_container(walk, place, span, &entity, &type, text))
        return;

    entity = mime_entity_split(mime_take_part(text, place.frame));
    mime_type_sniff(entity.body, &type);
    if (type.kind >= MIME_MULTIPART_SIGNED &&
        read_part(walk, place, span, entity.whole, &type).data != NULL)
        return;
    /* A container that had to be measured first is gone through twice. */
    if (walk.message->error == NULL &&
        walk_spend(&walk, type.kind != MIME_LEAF ? entity.body.size : 0))
        search_body(walk, place, span, &entity, &type);
}

void walk_find_parts(Walk walk, const MimeSpan *content)
{
    Place place = {.headers = walk.message->headers, .attached = walk.message->attached};
    MimeEntity entity = mime_entity_split(content->view);
    g_auto(MimeType) type = {0};

    mime_type_read(&entity, &type);
    search_body(walk, place, content, &entity, &type);
}

gboolean ess_message_may_be_smime(GBytes *input)
{
    g_return_val_if_fail(input != NULL, TRUE);

    EssView text = ess_view_of(input);
    MimeEntity entity = mime_entity_split(text);
    g_auto(MimeType) type = {0};

    mime_type_read(&entity, &type);
    if (type.kind == MIME_CMS || is_candidate(&type) || mime_form_of(text) != MIME_FORM_UNKNOWN)
        return TRUE;
    /* The byte-order marks of UTF-16. */
    if (ess_view_has_prefix(text, "\xFF\xFE") || ess_view_has_prefix(text, "\xFE\xFF"))
        return TRUE;
    return next_inline_block(text).data != NULL || next_candidate(&text, &entity, &type);
}
