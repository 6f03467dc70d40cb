/* The findings of profile.doctor. */
#pragma once

#include "ui-glue/operation.h"

typedef enum {
    GLUE_FINDING_OK,
    GLUE_FINDING_WARNING, /* Something does not work that the user may not need. */
    GLUE_FINDING_PROBLEM,
} GlueFindingStatus;

/* Adds a finding to the call's result. `check` is its stable name. `advice` may be NULL. */
void glue_doctor_report(GlueCall *call, const char *check, GlueFindingStatus status,
                        const char *advice, const char *format, ...) G_GNUC_PRINTF(5, 6);

/* Reads Thunderbird's own files, to tell whether it runs the add-on. */
void glue_doctor_check_add_on(GlueCall *call);
