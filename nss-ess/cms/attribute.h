/* Attribute ::= SEQUENCE { attrType OBJECT IDENTIFIER, attrValues SET OF AttributeValue } */
#pragma once

#include "nss-ess/asn1/reader.h"
#include "nss-ess/asn1/writer.h"

#define CMS_OID_CONTENT_TYPE "1.2.840.113549.1.9.3"
#define CMS_OID_MESSAGE_DIGEST "1.2.840.113549.1.9.4"
#define CMS_OID_SIGNING_TIME "1.2.840.113549.1.9.5"
#define CMS_OID_COUNTERSIGNATURE "1.2.840.113549.1.9.6"
#define CMS_OID_CAPABILITIES "1.2.840.113549.1.9.15"
#define CMS_OID_KEY_PREFERENCE "1.2.840.113549.1.9.16.2.11"

/* Takes the next attribute of a set: its type, or NULL, and the content of attrValues. */
static inline char *cms_attribute_read(EssView *set, EssView *values)
{
    EssView fields = {0};
    g_autofree char *type =
        ber_read(set, BER_SEQUENCE, &fields) ? ber_read_oid(&fields, BER_OID) : NULL;

    return ber_read(&fields, BER_SET, values) && fields.size == 0 ? g_steal_pointer(&type) : NULL;
}

/* Write the one value between these two. */
static inline void cms_attribute_open(DerWriter *der, const char *type)
{
    der_open(der, BER_SEQUENCE);
    der_put_oid(der, BER_OID, type);
    der_open(der, BER_SET);
}

static inline void cms_attribute_close(DerWriter *der)
{
    der_close(der);
    der_close(der);
}
