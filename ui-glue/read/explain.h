/* Verdicts in words. The `name` functions give the fixed words of the JSON; the rest translate. */
#pragma once

#include "ui-glue/read/verdict.h"

const char *glue_access_name(GlueAccess access);
const char *glue_reason_name(GlueReason reason);

/* What is wrong. One clean line. */
char *glue_finding_dup_text(const GlueFinding *finding);
/* What the user can do about it. One clean line. */
char *glue_finding_dup_advice(const GlueFinding *finding, const GlueVerdict *verdict);

/* The text that stands in place of a refused message, or of a refused part of one. */
char *glue_verdict_dup_notice(const GlueVerdict *verdict, gboolean is_part, const char *language);

/* Whom to call the holder of a certificate: its first address, or else its subject. Clean. */
char *glue_certificate_dup_name(EssCertificate *certificate);
