/* A message as this user may read it. */
#pragma once

#include "ui-glue/read/verdict.h"

/* It may be shared, so change nothing in it. */
typedef struct {
    EssMessage *message;
    GlueVerdict *verdict;
} GlueReading;

/*
 * Reads and judges `bytes`. Never NULL: whatever fails, even starting NSS, is a refusal in the
 * verdict. In a mail client the last reading is remembered for a moment, so that showing a message,
 * describing it and answering its request decrypt it once.
 */
GlueReading *glue_read(EssmailSession *session, GBytes *bytes, EssReadFlags flags);

/* The same with more options, and nothing remembered. It sets their decrypt function. */
GlueReading *glue_read_with(EssmailSession *session, GBytes *bytes, EssReadOptions *options);

void glue_reading_unref(GlueReading *reading);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueReading, glue_reading_unref)

/* The user as a reader, for the length of the call. With unusable settings, the strictest one. */
GlueReader glue_reader_for_user(EssmailSession *session);
