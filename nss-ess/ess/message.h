/* The inside of EssMessage, shared by the files that fill it and those that report on it. */
#pragma once

#include "nss-ess/ess.h"
#include "nss-ess/mime/span.h"

struct EssLayer {
    EssLayerType type;
    char *content_type;
    GPtrArray *signers;
    GPtrArray *certificates;
    EssAttributes *attributes;
    GBytes *cms;
    GBytes *content;
    gboolean clear;        /* Signed as multipart/signed. */
    gboolean conventional; /* A client without ESS finds the same content in it. */
};

struct EssMessage {
    GBytes *input;   /* NULL for a part. */
    GBytes *headers; /* Of the message, or of the attached message that a part lies in. */
    char *filename;  /* That of the outermost entity, or NULL. */
    GPtrArray *layers;
    GError *error;
    gboolean shut;
    GBytes *content;
    char *content_type;
    GPtrArray *parts;
    gboolean attached;
    gboolean displaced; /* The extent is that of an encoded attachment round the part. */
    EssView extent;     /* Where a part lies in its parent's content. Absent if that is unclear. */
};

struct EssReadOptions {
    EssReadFlags flags;
    EssDecryptFunc may_decrypt;
    gpointer may_decrypt_data;
    GBytes *detached;
    GPtrArray *shared_keys;
};

EssMessage *ess_message_new(GBytes *headers);
EssLayer *ess_message_add_layer(EssMessage *message, EssLayerType type);

/* Whether any layer, here or in a part, has something in the place of a label. */
gboolean ess_message_claims_label(const EssMessage *message);
