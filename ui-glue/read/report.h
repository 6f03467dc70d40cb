/* A reading as JSON. docs/host/read.md lists the fields. */
#pragma once

#include "ui-glue/json.h"
#include "ui-glue/read/reading.h"

/* Fills `report`. `context` is for the receipt, and may be NULL. */
void glue_report_fill(JsonObject *report, EssmailSession *session, const GlueReading *reading,
                      JsonObject *context);

/* For the files that make the report. */

/* Adds the ESS attributes under their names in the RFC. Without a `layer`, lists go unnamed. */
void glue_report_attributes(JsonObject *object, const EssAttributes *attributes,
                            const EssLayer *layer);
/* Text from mail, cleaned; or null. */
void glue_report_text(JsonObject *object, const char *name, const char *text);
/* ISO 8601, or null for 0. */
void glue_report_time(JsonObject *object, const char *name, gint64 time);
/* The name of the list that an entry of a history identifies, if its certificate is in `layer`. */
char *glue_report_dup_list_name(const EssMlData *entry, const EssLayer *layer);
