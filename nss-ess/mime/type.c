#include "nss-ess/mime/type.h"

#include "nss-ess/mime/init.h"

#include <gmime/gmime.h>

/* Parsing each of thousands of repeats would be slow, and clients go by the first or the last. */
#define MAX_REPEATS 8

gboolean mime_looks_like_cms(EssView bytes)
{
    /* The arcs pkcs-7, and id-ct under S/MIME, each after the length that its members have. */
    static const char pkcs7[] = "\x06\x09\x2A\x86\x48\x86\xF7\x0D\x01\x07";
    static const char id_ct[] = "\x06\x0B\x2A\x86\x48\x86\xF7\x0D\x01\x09\x10\x01";

    if (bytes.size < 2 || bytes.data[0] != 0x30)
        return FALSE;

    EssView type = ess_view_skip(bytes, 2 + (bytes.data[1] > 0x80 ? bytes.data[1] - 0x80U : 0));
    return ess_view_has_prefix(type, pkcs7) || ess_view_has_prefix(type, id_ct);
}

static gboolean contains(const char *text, const char *needle)
{
    return text != NULL && strcasestr(text, needle) != NULL;
}

static gboolean has_extension(const char *filename, const char *extension)
{
    const char *dot = filename != NULL ? strrchr(filename, '.') : NULL;

    return dot != NULL && g_ascii_strcasecmp(dot, extension) == 0;
}

static MimeKind kind_of(GMimeContentType *content_type)
{
    const char *subtype = g_mime_content_type_get_media_subtype(content_type);

    if (g_mime_content_type_is_type(content_type, "application", "*") &&
        (contains(subtype, "pkcs7-mime") || contains(subtype, "pkcs7-signature")))
        return MIME_CMS;
    if (g_mime_content_type_is_type(content_type, "message", "*"))
        return MIME_MESSAGE;
    if (!g_mime_content_type_is_type(content_type, "multipart", "*") ||
        g_mime_content_type_get_parameter(content_type, "boundary") == NULL)
        return MIME_LEAF;
    return g_ascii_strcasecmp(subtype, "signed") == 0 ? MIME_MULTIPART_SIGNED : MIME_MULTIPART;
}

static void read_content_type(const MimeField *field, MimeType *type)
{
    g_autofree char *value = mime_field_dup_value(field);
    g_autoptr(GObject) object = G_OBJECT(g_mime_content_type_parse(NULL, value));
    GMimeContentType *parsed = GMIME_CONTENT_TYPE(object);
    MimeKind kind = kind_of(parsed);
    gboolean first = !type->has_type;

    type->has_type = TRUE;
    type->ambiguous |= !first;
    if (!first && kind <= type->kind)
        return;
    type->kind = kind;
    type->is_smime = kind == MIME_CMS ||
                     (kind == MIME_MULTIPART_SIGNED &&
                      contains(g_mime_content_type_get_parameter(parsed, "protocol"), "pkcs7"));
    g_free(type->boundary);
    type->boundary = g_strdup(g_mime_content_type_get_parameter(parsed, "boundary"));
    g_free(type->smime_type);
    type->smime_type = g_strdup(g_mime_content_type_get_parameter(parsed, "smime-type"));
    if (type->filename == NULL)
        type->filename = g_strdup(g_mime_content_type_get_parameter(parsed, "name"));
}

static void read_disposition(const MimeField *field, MimeType *type)
{
    g_autofree char *value = mime_field_dup_value(field);
    g_autoptr(GObject) parsed = G_OBJECT(g_mime_content_disposition_parse(NULL, value));
    const char *filename =
        g_mime_content_disposition_get_parameter(GMIME_CONTENT_DISPOSITION(parsed), "filename");

    if (filename != NULL) {
        g_free(type->filename);
        type->filename = g_strdup(filename);
    }
}

/* Looks for a ContentInfo under each encoding in the bit set `encodings`. */
static gboolean sniff(EssView body, guint encodings, MimeType *type)
{
    for (MimeEncoding encoding = MIME_IDENTITY; encoding < MIME_UNKNOWN_ENCODING; encoding++) {
        guint8 start[MIME_PEEK_SIZE];

        if (encodings & 1U << encoding && mime_looks_like_cms(mime_peek(body, encoding, start))) {
            type->kind = MIME_CMS;
            type->ambiguous |= type->encoding != encoding;
            type->encoding = encoding;
            return TRUE;
        }
    }
    return FALSE;
}

void mime_type_read(const MimeEntity *entity, MimeType *type)
{
    EssView head = entity->head;
    MimeField field;
    guint encodings = 0;
    guint types = 0;
    guint dispositions = 0;

    mime_init();
    *type = (MimeType){0};
    while (mime_next_field(&head, &field)) {
        if (mime_field_is(&field, "content-type") && types++ < MAX_REPEATS) {
            read_content_type(&field, type);
        } else if (mime_field_is(&field, "content-disposition") && dispositions++ == 0) {
            read_disposition(&field, type);
        } else if (mime_field_is(&field, "content-transfer-encoding")) {
            g_autofree char *name = mime_field_dup_value(&field);
            MimeEncoding encoding = mime_encoding_from_name(name);

            type->ambiguous |= encodings != 0;
            if (encodings == 0)
                type->encoding = encoding;
            encodings |= 1U << encoding;
        }
    }

    gboolean named = has_extension(type->filename, ".p7m") || has_extension(type->filename, ".p7s");
    if (encodings != 0 && sniff(entity->body, encodings, type))
        return;
    if (sniff(entity->body, named || type->kind == MIME_CMS ? G_MAXUINT : 1U << MIME_IDENTITY,
              type))
        return;
    /* What we cannot decode, a mail client might. */
    if (type->kind == MIME_LEAF && named && type->encoding == MIME_UNKNOWN_ENCODING) {
        type->kind = MIME_CMS;
        type->is_smime = TRUE;
    } else if (type->kind == MIME_LEAF && has_extension(type->filename, ".eml")) {
        type->kind = MIME_MESSAGE;
    }
}

void mime_type_clear(MimeType *type)
{
    g_clear_pointer(&type->boundary, g_free);
    g_clear_pointer(&type->smime_type, g_free);
    g_clear_pointer(&type->filename, g_free);
}
