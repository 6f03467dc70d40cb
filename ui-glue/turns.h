/*
 * Lets one call run alone for a moment, among the sessions of all threads in the process.
 *
 * Every wait is bounded, because a call on one thread may itself be waiting for another thread to
 * show a password prompt. Calls may nest, as they do while such a prompt is open.
 */
#pragma once

#include <glib.h>

/* These two go round each call. */
void glue_turn_begin(void);
void glue_turn_end(void);

/*
 * Inside a call: holds back new calls on other threads, and waits up to `patience` for the running
 * ones to end. Returns whether they did. Either way, follow it with glue_turn_share().
 */
gboolean glue_turn_take_alone(GTimeSpan patience);
void glue_turn_share(void);
