/* What an entity is, by its headers and by its first bytes. */
#pragma once

#include "nss-ess/mime/encoding.h"
#include "nss-ess/mime/entity.h"

/* Where repeated headers disagree, the later kind wins, since it might carry a label. */
typedef enum {
    MIME_LEAF,
    MIME_MESSAGE,
    MIME_MULTIPART,
    MIME_MULTIPART_SIGNED,
    MIME_CMS,
} MimeKind;

/* What a body holds, once its transfer encoding is undone. */
typedef enum {
    MIME_FORM_UNKNOWN,
    MIME_FORM_BER,
    MIME_FORM_PEM,
    MIME_FORM_BASE64,
    MIME_FORM_ENTITY, /* Exchange stores signed mail, headers and all, as a .p7m file. */
} MimeForm;

typedef struct {
    MimeKind kind;
    MimeEncoding encoding;
    MimeForm form;
    char *boundary;
    char *smime_type;
    char *filename;
    guint encodings;       /* A bit for each encoding that a header names. */
    gboolean has_type;     /* There is a Content-Type header. */
    gboolean standard;     /* It names the media type or protocol of S/MIME. */
    gboolean declared;     /* That, or a file name or multipart/signed that suggests it. */
    gboolean is_signature; /* By its type or name, a detached signature. */
    gboolean ambiguous;    /* Headers are repeated, or wrong about the encoding. */
} MimeType;

/* The first looks at the head alone, and the second adds what the body shows. The third does both.
 */
void mime_type_read_head(EssView head, MimeType *type);
void mime_type_sniff(EssView body, MimeType *type);
void mime_type_read(const MimeEntity *entity, MimeType *type);

void mime_type_clear(MimeType *type);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MimeType, mime_type_clear)

/* The form of CMS that `bytes` start with, if it is of a type that can hold a label. */
MimeForm mime_form_of(EssView bytes);
