/*
 * Reading a message. Three files call one another: walk.c peels MIME wrappers from the outside in,
 * walk-cms.c opens the CMS in each, and walk-parts.c searches what is left for more S/MIME.
 */
#pragma once

#include "nss-ess/cms/signer.h"
#include "nss-ess/ess/message.h"
#include "nss-ess/mime/type.h"

/* What the message as a whole may still spend, so that the work stays linear in its size. */
typedef struct {
    gsize bytes; /* Decoded, copied or searched again for deeper parts. */
    CmsAllowance signatures;
} WalkBudget;

/* Passed by value to each deeper level. */
typedef struct {
    const EssReadOptions *options;
    WalkBudget *budget;
    EssMessage *message; /* Gets the layers, the parts and the error. */
    guint layers;        /* Levels of CMS and of MIME above this point. */
    guint depth;
    gboolean is_part;
    gboolean irregular; /* A wrapper was removed that a client would not see through. */
    gboolean is_stray;  /* The entity's end is not known: it runs on into other text. */
} Walk;

/*
 * Reads `entity` into walk.message, layers, content and parts. Returns how much of it turned out to
 * be S/MIME: an absent view if none.
 */
EssView walk_entity(Walk walk, const MimeSpan *entity);

/*
 * Opens one CMS structure, and adds its layer. `body` is of the type `oid`; `cms` is the
 * ContentInfo round it, if any. `detached` is the content of a detached signature, or NULL. Leaves
 * `content` empty where the reading ends: with an error, at a shut envelope, or at a lone
 * signature.
 */
void walk_open_cms(Walk *walk, const char *oid, EssView cms, const MimeSpan *body,
                   const MimeSpan *detached, MimeSpan *content);

/* CompressedData, which we cannot open and which may hide a label. */
gboolean walk_is_compressed(const char *oid);

/* Searches walk.message's content, and adds the parts found. */
void walk_find_parts(Walk walk, const MimeSpan *content);

/* The same for text that is framing by our reading, but might be an entity by another's. */
void walk_find_strays(Walk walk, const MimeSpan *span, EssView text);

/* These three set walk->message's error, and return FALSE, when the limit is passed. */
gboolean walk_add_layer(Walk *walk);
gboolean walk_add_depth(Walk *walk);
gboolean walk_spend(const Walk *walk, gsize bytes);
