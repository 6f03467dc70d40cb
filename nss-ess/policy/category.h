/* Single category values, and the syntaxes that carry them in labels and clearances. */
#pragma once

#include "nss-ess/ess/label.h"

/* RFC 3114's type for a SEQUENCE OF UTF8String. */
#define CATEGORY_OID_RFC3114 "1.2.840.113549.1.9.16.7.4"

/* The highest bit that a policy may use. Setting it takes 128 KiB. */
#define CATEGORY_MAX_BIT ((1 << 20) - 1)

typedef enum {
    /* ACP 145. The order is that of the last arc of their types. */
    CATEGORY_RESTRICTIVE,
    CATEGORY_ENUMERATED_PERMISSIVE,
    CATEGORY_PERMISSIVE,
    CATEGORY_INFORMATIVE,
    CATEGORY_ENUMERATED_RESTRICTIVE,
    /* A type of the policy's own, whose value is a string, a list of strings or an integer. */
    CATEGORY_STRING,
    CATEGORY_INTEGER,
} CategorySyntax;

typedef struct {
    CategorySyntax syntax;
    const char *oid; /* The tag set in ACP 145, else the type. */
    guint64 number;
    const char *text; /* Only with CATEGORY_STRING. */
    gboolean listed;  /* Written in a SET OF or SEQUENCE OF. No part of its identity. */
} Category;

/*
 * Its identity as one word of ASCII, such as "permissive:1.2.3:7". Stored clearances hold these.
 * The syntax belongs to it, since a tag set may use one number in several.
 */
char *category_dup_id(const Category *category);
/* Such an identity in its one spelling, or NULL if `id` is none. */
char *category_id_normalize(const char *id);
/* The identity without the value: what the values in one SecurityCategory share. */
char *category_dup_group(const Category *category);

/* Returns FALSE to stop. */
typedef gboolean (*CategoryFunc)(const Category *category, gpointer data);

/*
 * Calls `func` on each value in `encoded`, and returns their group. Returns NULL if the syntax is
 * unknown or broken, or if `func` stopped.
 */
char *category_decode(const SecurityCategory *encoded, CategoryFunc func, gpointer data);

/* From Category to SecurityCategory. Repeats count once. */
GPtrArray *category_encode_all(const GPtrArray *categories);
