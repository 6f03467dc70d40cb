/* Object identifiers, between dotted strings and content octets. Arcs may be of any size. */
#pragma once

#include "nss-ess/view.h"

/* Both return NULL for a malformed identifier, or one of more than 128 octets. */
char *ber_oid_to_string(EssView content);
GBytes *ber_oid_from_string(const char *dotted);
