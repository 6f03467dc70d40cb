/* How a policy words one thing in a marking: SPIF's markingData and markingQualifier. */
#pragma once

#include <glib.h>

/* How well a marking code suits a banner over a message. */
typedef enum {
    PLACE_ELSEWHERE, /* A portion mark, a watermark and the like: never used. */
    PLACE_NEAR,
    PLACE_ANY,
    PLACE_TOP,
} Place;

typedef enum {
    WORDING_PHRASE,
    WORDING_POLICY_NAME, /* replacePolicy */
    WORDING_PREFIX,
    WORDING_SUFFIX,
    WORDING_SEPARATOR,
    WORDING_FINAL_SEPARATOR,
} WordingRole;

typedef enum {
    WORDING_NO_NAME = 1 << 0,    /* noNameDisplay: the phrase or nothing. */
    WORDING_NO_MARKING = 1 << 1, /* noMarkingDisplay: only for choosing. */
    WORDING_NO_CLASS = 1 << 2,   /* suppressClassName */
} WordingFlags;

/* Things keep a GPtrArray of these. */
typedef struct {
    WordingRole role;
    const char *language; /* NULL for any. */
    Place place;
    WordingFlags flags;
    const char *text; /* NULL in a phrase that gives none. */
} Wording;

/* The one that best suits the language, and then the place; or NULL. */
const Wording *wording_find(const GPtrArray *wordings, WordingRole role, const char *language);
/* Its text, or `fallback`. */
const char *wording_get(const GPtrArray *wordings, WordingRole role, const char *language,
                        const char *fallback);
