/* Telling a list's administrator. */
#pragma once

#include "ui-glue/session.h"

/* A mail from the list to its owner. */
char *glue_alert_compose(const char *list, const char *owner, const char *text);

/*
 * Counts a message that the list could not decrypt (RFC 2634 section 6). Returns a warning when
 * there have been many, or when they cannot be counted; else NULL.
 */
char *glue_alert_count_failure(EssmailSession *session, const char *list);
