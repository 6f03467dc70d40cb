/* Base64 in bulk. It is most of the time spent on large mail, and GLib goes a byte at a time. */
#pragma once

#include "nss-ess/view.h"

/*
 * Gives the result of g_base64_decode_step(), and shares its state. `out` needs 4 bytes more than
 * three quarters of the input, and may be where the input lies.
 */
gsize mime_base64_decode_step(EssView input, guint8 *out, int *state, guint *save);

/* Appends base64 in lines of 76 characters. */
void mime_append_base64(GString *out, EssView bytes);
