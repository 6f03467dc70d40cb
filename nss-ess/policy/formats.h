/* The readers of policy files. Each fills a new policy from the root element. */
#pragma once

#include "nss-ess/policy/policy.h"
#include "nss-ess/policy/xml.h"

gboolean spif_read(EssPolicy *policy, const XmlElement *root, GError **error);
gboolean trustedbird_read(EssPolicy *policy, const XmlElement *root, GError **error);
