/* The list and its members as readers, for the access table. */
#pragma once

#include "ui-glue/read/verdict.h"

typedef struct {
    GlueProfile *profile;
    const char *address;
    EssCertificate *certificate; /* May be NULL. */
    gboolean is_list;            /* The profile's own clearance counts for it too. */
} GlueHolder;

/* A reader that borrows `holder`. No setting relaxes a refusal for it: a warning reaches nobody. */
GlueReader glue_holder_as_reader(GlueHolder *holder);

/* The finding that weighs most against the reader, or NULL if the message is released. */
const GlueFinding *glue_verdict_find_refusal(const GlueVerdict *verdict);
