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

typedef struct {
    MimeKind kind;
    MimeEncoding encoding;
    char *boundary;
    char *smime_type;
    char *filename;
    gboolean has_type;  /* There is a Content-Type header. */
    gboolean is_smime;  /* It names an S/MIME type or protocol. Otherwise the body gave it away. */
    gboolean ambiguous; /* Headers are repeated, or wrong about the encoding. */
} MimeType;

void mime_type_read(const MimeEntity *entity, MimeType *type);
void mime_type_clear(MimeType *type);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MimeType, mime_type_clear)

/* Whether `bytes` start as a ContentInfo does. */
gboolean mime_looks_like_cms(EssView bytes);
