/* The text armour of RFC 7468. */
#pragma once

#include "nss-ess/view.h"

/* The content of the first block with this label, or NULL. Text round it is ignored. */
GBytes *pem_decode(EssView text, const char *label);
