/* The operations for writing mail. docs/host/compose.md describes them, and the "options". */
#pragma once

#include "ui-glue/operation.h"

/* The header that keeps a draft's options, as JSON in base64. It lies inside any encryption. */
#define GLUE_DRAFT_HEADER "X-Essmail-Draft"

gboolean glue_compose_start(GlueCall *call, GError **error);
gboolean glue_compose_set_defaults(GlueCall *call, GError **error);
gboolean glue_compose_label(GlueCall *call, GError **error);
gboolean glue_compose_inherit(GlueCall *call, GError **error);
gboolean glue_compose_check(GlueCall *call, GError **error);
gboolean glue_compose_seal(GlueCall *call, GError **error);
gboolean glue_compose_draft(GlueCall *call, GError **error);

/* The options that new mail from `address` starts with. Empty if none were stored. */
JsonObject *glue_compose_dup_defaults(EssmailSession *session, const char *address,
                                      gboolean *locked, GError **error);

/* The call's "options", which are added if there are none. */
JsonObject *glue_compose_get_options(GlueCall *call);

/* Copies a member, if `from` has it. */
void glue_compose_copy_member(JsonObject *to, JsonObject *from, const char *name);

/* GlueChoice: those of the signed messages attached to `mail`, or lying deeper in it. */
GPtrArray *glue_compose_dup_attached_labels(EssmailSession *session, GBytes *mail);
