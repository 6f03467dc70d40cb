/* The operation `gate`: which bytes a mail client may be given to show, edit or index. */
#pragma once

#include "ui-glue/operation.h"

gboolean glue_gate(GlueCall *call, GError **error);
