/* Where Thunderbird keeps its profiles. */
#pragma once

#include <glib.h>

/* The folder of the profile that Thunderbird starts with. Fails with GLUE_ERROR_PROFILE. */
char *glue_thunderbird_find_profile(GError **error);
