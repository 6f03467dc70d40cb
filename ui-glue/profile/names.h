/* The one spelling in which policies, people and certificates are stored and compared. */
#pragma once

#include <glib.h>

gboolean glue_is_oid(const char *text);

/* In lower case. NULL unless it is a bare address that can stand in the name of a group. */
char *glue_address_normalize(const char *text);

/* SHA-256 as upper-case pairs with colons, from any case, with or without colons or spaces. */
char *glue_fingerprint_normalize(const char *text);

/* Whether two names of a policy differ at most in letter case. */
gboolean glue_name_equal(const char *a, const char *b);
