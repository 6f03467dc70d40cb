/*
 * The right to deliver one queued receipt. Only one session, in any process, has it at a time, and
 * the system takes it back when that process dies, so nothing is sent twice or left waiting.
 */
#pragma once

#include "ui-glue/error.h"
#include "ui-glue/session.h"

/* Sets `held`, which is FALSE if it is taken already. Fails with GLUE_ERROR_FAILED. */
gboolean glue_hold_take(EssmailSession *session, gint64 id, gboolean *held, GError **error);

/* Ending the session gives it up too. */
void glue_hold_release(EssmailSession *session, gint64 id);
