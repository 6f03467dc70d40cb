/* Making MIME safe for SMTP (RFC 8551 section 3.1), while changing as little as possible. */
#pragma once

#include "nss-ess/mime/entity.h"

/* Appends a header with CRLF line ends, encoding any 8-bit text in it where that can be done. */
void mime_append_safe_field(GString *out, const MimeField *field);

/*
 * Returns the entity of `mail`: its Content- headers and its body. `is_entity_safe` becomes FALSE
 * if something that SMTP could alter had to be kept. Fails with ESS_ERROR_LIMIT.
 */
GBytes *mime_dup_safe_entity(const MimeEntity *mail, gboolean *is_entity_safe, GError **error);
