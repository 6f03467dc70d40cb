#include "ui-glue/compose/compose.h"

const GlueOperation glue_compose_operations[] = {
    {"compose.start", glue_compose_start, GLUE_NEEDS_NOTHING},
    {"compose.set-defaults", glue_compose_set_defaults, GLUE_NEEDS_NOTHING},
    {"compose.label", glue_compose_label, GLUE_NEEDS_NOTHING},
    {"compose.inherit", glue_compose_inherit, GLUE_NEEDS_NSS},
    {"compose.check", glue_compose_check, GLUE_NEEDS_NSS},
    {"compose.seal", glue_compose_seal, GLUE_NEEDS_NSS},
    {"compose.draft", glue_compose_draft, GLUE_NEEDS_NSS},
    {NULL, NULL, GLUE_NEEDS_NOTHING},
};

JsonObject *glue_compose_get_options(GlueCall *call)
{
    JsonObject *options = glue_json_get_object(call->arguments, "options");

    return options != NULL ? options : glue_json_add_object(call->arguments, "options");
}

void glue_compose_copy_member(JsonObject *to, JsonObject *from, const char *name)
{
    if (from != NULL && json_object_has_member(from, name))
        json_object_set_member(to, name, json_object_dup_member(from, name));
}
