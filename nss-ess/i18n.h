/* The gettext marks, for all C in the project. */
#pragma once

#include "nss-ess/ess.h"

#define _(text) ess_translate(text)
#define N_(text) text
