/* The report of `read`, for a person. */
#pragma once

#include "ui-glue/json.h"

typedef void (*CliPrintFunc)(const char *format, ...) G_GNUC_PRINTF(1, 2);

void cli_print_report(JsonObject *report, CliPrintFunc print);
