#include "nss-ess/mime/type.h"

#include "nss-ess/mime/init.h"

#include <gmime/gmime.h>

/* Parsing each of thousands of repeats would be slow, and clients go by the first or the last. */
#define MAX_REPEATS 8

static gboolean starts_content_info(EssView bytes)
{
    /* The arcs pkcs-7, and id-ct under S/MIME, each after the length that its members have. */
    static const char pkcs7[] = "\x06\x09\x2A\x86\x48\x86\xF7\x0D\x01\x07";
    static const char id_ct[] = "\x06\x0B\x2A\x86\x48\x86\xF7\x0D\x01\x09\x10\x01";

    if (bytes.size < 2 || bytes.data[0] != 0x30)
        return FALSE;

    EssView type = ess_view_skip(bytes, 2 + (bytes.data[1] > 0x80 ? bytes.data[1] - 0x80U : 0));
    if (!ess_view_has_prefix(type, id_ct))
        return ess_view_has_prefix(type, pkcs7);

    /* AuthenticatedData, CompressedData and AuthEnvelopedData. */
    EssView arc = ess_view_skip(type, strlen(id_ct));
    return arc.size > 0 && (arc.data[0] == 2 || arc.data[0] == 9 || arc.data[0] == 23);
}

MimeForm mime_form_of(EssView bytes)
{
    guint8 start[MIME_PEEK_SIZE];

    if (starts_content_info(bytes))
        return MIME_FORM_BER;
    bytes = ess_view_head(bytes, 1024);
    if (ess_view_has_prefix(bytes, "\xEF\xBB\xBF"))
        bytes = ess_view_skip(bytes, 3);
    while (bytes.size > 0 && g_ascii_isspace(bytes.data[0]))
        bytes = ess_view_skip(bytes, 1);
    if (ess_view_has_prefix(bytes, "-----BEGIN CMS-") ||
        ess_view_has_prefix(bytes, "-----BEGIN PKCS"))
        return MIME_FORM_PEM;
    if (ess_view_has_prefix(bytes, "M") &&
        starts_content_info(mime_peek(bytes, MIME_BASE64, start)))
        return MIME_FORM_BASE64;
    return MIME_FORM_UNKNOWN;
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
    const char *boundary = g_mime_content_type_get_parameter(content_type, "boundary");

    if (g_mime_content_type_is_type(content_type, "application", "*") &&
        (contains(subtype, "pkcs7-mime") || contains(subtype, "pkcs7-signature")))
        return MIME_CMS;
    if (g_mime_content_type_is_type(content_type, "message", "*"))
        return MIME_MESSAGE;
    if (!g_mime_content_type_is_type(content_type, "multipart", "*") || boundary == NULL ||
        *boundary == '\0')
        return MIME_LEAF;
    return g_ascii_strcasecmp(subtype, "signed") == 0 ? MIME_MULTIPART_SIGNED : MIME_MULTIPART;
}

/* GMime decodes a boundary that resembles an encoded word, though RFC 2047 allows none there. */
static char *dup_boundary(GMimeContentType *content_type, const char *value)
{
    const char *literal = strcasestr(value, "boundary=\"=?");

    if (literal == NULL)
        return g_strdup(g_mime_content_type_get_parameter(content_type, "boundary"));
    literal = strchr(literal, '"') + 1;
    return g_strndup(literal, strcspn(literal, "\""));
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

    const char *protocol = g_mime_content_type_get_parameter(parsed, "protocol");
    gboolean is_signed = kind == MIME_MULTIPART_SIGNED;
    type->standard = kind == MIME_CMS || (is_signed && contains(protocol, "pkcs7"));
    type->declared = type->standard || (is_signed && protocol == NULL);
    type->is_signature = contains(g_mime_content_type_get_media_subtype(parsed), "signature");
    g_free(type->boundary);
    type->boundary = dup_boundary(parsed, value);
    type->ambiguous |= type->boundary != NULL && strstr(value, type->boundary) == NULL;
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

void mime_type_read_head(EssView head, MimeType *type)
{
    MimeField field;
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

            type->ambiguous |= type->encodings != 0;
            if (type->encodings == 0)
                type->encoding = encoding;
            type->encodings |= 1U << encoding;
        }
    }
    if (type->kind != MIME_LEAF && type->kind != MIME_CMS)
        return;
    type->is_signature |= has_extension(type->filename, ".p7s");
    type->declared |=
        has_extension(type->filename, ".p7m") || has_extension(type->filename, ".p7s");
    if (type->kind == MIME_LEAF && has_extension(type->filename, ".eml"))
        type->kind = MIME_MESSAGE;
}

/* Looks for CMS under each encoding in the bit set `encodings`. Its text forms can be quotations.
 */
static gboolean sniff(EssView body, guint encodings, gboolean any_form, MimeType *type)
{
    for (MimeEncoding encoding = MIME_IDENTITY; encoding < MIME_UNKNOWN_ENCODING; encoding++) {
        guint8 start[MIME_PEEK_SIZE];
        MimeForm form = encodings & 1U << encoding ? mime_form_of(mime_peek(body, encoding, start))
                                                   : MIME_FORM_UNKNOWN;

        if (form == MIME_FORM_BER || (form != MIME_FORM_UNKNOWN && any_form)) {
            type->kind = MIME_CMS;
            type->form = form;
            type->ambiguous |= type->encoding != encoding;
            type->encoding = encoding;
            return TRUE;
        }
    }
    return FALSE;
}

static gboolean starts_with_field(EssView body, MimeEncoding encoding)
{
    guint8 start[MIME_PEEK_SIZE];
    EssView head = mime_peek(body, encoding, start);
    MimeField field;

    return mime_next_field(&head, &field) && mime_field_is_well_named(&field);
}

void mime_type_sniff(EssView body, MimeType *type)
{
    gboolean claims_cms = type->declared && type->kind != MIME_MULTIPART_SIGNED;

    if (sniff(body, type->encodings != 0 ? type->encodings : 1U << MIME_IDENTITY, claims_cms,
              type) ||
        !claims_cms || sniff(body, G_MAXUINT, TRUE, type))
        return;
    /* Under an encoding that we do not know, a mail client might find CMS. */
    if (type->encoding == MIME_UNKNOWN_ENCODING) {
        type->kind = MIME_CMS;
        type->form = MIME_FORM_BER;
    } else if (!type->is_signature && type->encoding != MIME_IDENTITY &&
               starts_with_field(body, type->encoding)) {
        type->kind = MIME_CMS;
        type->form = MIME_FORM_ENTITY;
    }
}

void mime_type_read(const MimeEntity *entity, MimeType *type)
{
    mime_type_read_head(entity->head, type);
    mime_type_sniff(entity->body, type);
}

void mime_type_clear(MimeType *type)
{
    g_clear_pointer(&type->boundary, g_free);
    g_clear_pointer(&type->smime_type, g_free);
    g_clear_pointer(&type->filename, g_free);
}
