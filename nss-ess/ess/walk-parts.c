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
    /* Outside the content's own bytes, or off its tree, a part has only the `extent` given here. */
    gboolean displaced;
    EssView extent;
} Place;

static void search_entity(Walk walk, Place place, const MimeSpan *span, EssView bytes);

/* Reads a part, and returns what it covers, or an absent view if it is not S/MIME. */
static EssView read_part(Walk walk, Place place, const MimeSpan *span, EssView bytes,
                         gboolean declared)
{
    EssMessage *parent = walk.message;
    g_autoptr(EssMessage) part = ess_message_new(place.headers);
    g_auto(MimeSpan) entity = mime_span_part(span, bytes);

    part->attached = place.attached;
    part->displaced = place.displaced;
    part->extent = place.displaced ? place.extent : bytes;
    entity.writable = FALSE;
    walk.message = part;
    walk.is_part = TRUE;

    EssView covered = walk_entity(walk, &entity);
    gboolean past_limit = g_error_matches(part->error, ESS_ERROR, ESS_ERROR_LIMIT);

    /* What only resembles S/MIME must not cost ordinary mail its display, unless it has a label. */
    if (covered.data == NULL || !(declared || past_limit || ess_message_claims_label(part)))
        return part->error == NULL ? covered : (EssView){0};
    g_ptr_array_add(parent->parts, g_steal_pointer(&part));
    return covered;
}

static void search_message(Walk walk, Place place, const MimeSpan *span, const MimeEntity *entity,
                           MimeEncoding encoding)
{
    g_auto(MimeSpan) encoded = mime_span_part(span, entity->body);
    g_auto(MimeSpan) decoded = {0};

    encoded.writable = FALSE;
    if (!walk_add_depth(&walk) ||
        !walk_spend(&walk, encoding == MIME_IDENTITY ? 0 : entity->body.size) ||
        !mime_decode(&encoded, encoding, &decoded, &walk.message->error))
        return;
    if (decoded.owner != encoded.owner && !place.displaced) {
        place.displaced = TRUE;
        place.extent = entity->whole;
    }

    g_autoptr(GBytes) headers = ess_view_dup(mime_entity_split(decoded.view).head);
    place.headers = headers;
    place.attached = TRUE;
    search_entity(walk, place, &decoded, decoded.view);
}

static gboolean count_false_start(const Walk *walk)
{
    if (walk->budget->false_starts == 0)
        return ess_fail(&walk->message->error, ESS_ERROR_LIMIT,
                        _("The message is past the limit for broken S/MIME parts."));
    walk->budget->false_starts--;
    return TRUE;
}

/* Whether it takes more than the search for strays to see into an entity. */
static gboolean is_candidate(const MimeType *type)
{
    return type->kind == MIME_CMS || (type->kind == MIME_MULTIPART_SIGNED && type->is_smime) ||
           (type->kind == MIME_MESSAGE && type->encoding != MIME_IDENTITY);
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
        if (is_candidate(type))
            return TRUE;
    }
}

static void search_strays(Walk walk, Place place, const MimeSpan *span, EssView text)
{
    g_auto(MimeType) type = {0};
    MimeEntity entity;

    place.displaced = TRUE;
    while (walk.message->error == NULL && next_candidate(&text, &entity, &type)) {
        if (type.kind == MIME_MESSAGE) {
            search_message(walk, place, span, &entity, type.encoding);
            continue;
        }

        Walk deeper = walk;
        deeper.is_stray = TRUE;
        if (!walk_add_depth(&deeper))
            return;

        EssView covered = read_part(deeper, place, span, entity.whole, FALSE);
        if (covered.data != NULL && type.kind == MIME_MULTIPART_SIGNED)
            text = ess_view_after(entity.whole, covered);
        else if (type.encoding == MIME_IDENTITY || type.kind == MIME_MULTIPART_SIGNED)
            count_false_start(&walk);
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
    for (EssView block = next_inline_block(text); block.data != NULL;
         block = next_inline_block(block)) {
        g_auto(MimeSpan) encoded = mime_span_part(span, block);
        g_auto(MimeSpan) decoded = {0};

        if (!count_false_start(&walk) || !walk_spend(&walk, block.size) ||
            !mime_decode(&encoded, MIME_UUENCODE, &decoded, &walk.message->error))
            return;
        if (ess_view_has_prefix(block, "begin line=") ||
            ess_view_has_prefix(block, "begin part=")) {
            ess_fail(&walk.message->error, ESS_ERROR_UNSUPPORTED,
                     _("S/MIME in the yEnc encoding is not supported."));
            return;
        }
        if (mime_looks_like_cms(decoded.view))
            read_part(walk, place, &decoded, decoded.view, FALSE);
        mime_take_line(&block);
    }
}

static void search_multipart(Walk walk, Place place, const MimeSpan *span, EssView body,
                             const char *boundary)
{
    g_auto(MimeParts) parts = {0};
    EssView part;

    if (!walk_add_depth(&walk))
        return;
    mime_parts_start(&parts, body, boundary);
    search_strays(walk, place, span, parts.preamble);
    while (walk.message->error == NULL && mime_parts_next(&parts, &part))
        search_entity(walk, place, span, part);
    search_strays(walk, place, span, parts.rest);
}

/* The parts of a digest are messages without saying so. */
static gboolean is_implied_message(const MimeEntity *entity, const MimeType *type)
{
    return !type->has_type && type->encoding == MIME_IDENTITY &&
           mime_find_content_field(mime_entity_split(entity->body).head).data != NULL;
}

/* Searches the body of an entity that is not S/MIME itself. */
static void search_body(Walk walk, Place place, const MimeSpan *span, const MimeEntity *entity,
                        const MimeType *type)
{
    if (type->kind == MIME_MESSAGE || is_implied_message(entity, type)) {
        search_message(walk, place, span, entity, type->encoding);
        /* A client may ignore the encoding, or go by another header. */
        if (type->encoding != MIME_IDENTITY && type->encoding != MIME_QUOTED_PRINTABLE)
            search_strays(walk, place, span, entity->body);
    } else if (type->kind == MIME_MULTIPART || type->kind == MIME_MULTIPART_SIGNED) {
        search_multipart(walk, place, span, entity->body, type->boundary);
    } else {
        search_strays(walk, place, span, entity->body);
        if (!type->has_type && walk.message->error == NULL)
            search_inline_blocks(walk, place, span, entity->body);
    }
}

static void search_entity(Walk walk, Place place, const MimeSpan *span, EssView bytes)
{
    MimeEntity entity = mime_entity_split(bytes);
    g_auto(MimeType) type = {0};

    mime_type_read(&entity, &type);
    if (type.kind < MIME_MULTIPART_SIGNED ||
        read_part(walk, place, span, bytes, type.is_smime).data == NULL)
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
    return mime_looks_like_cms(text) || is_candidate(&type) ||
           next_inline_block(text).data != NULL || next_candidate(&text, &entity, &type);
}
