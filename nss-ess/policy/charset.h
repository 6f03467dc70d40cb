/* Finding out how an XML file was really saved, which is not always what it declares. */
#pragma once

#include "nss-ess/ess.h"
#include "nss-ess/view.h"

/* The text in UTF-8, without a byte-order mark. Fails with `code`, giving the line. */
char *charset_decode_xml(EssView file, EssError code, GError **error);
