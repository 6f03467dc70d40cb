/* Identifier octets. CMS and ESS use no tag number above 30, so one octet holds each. */
#pragma once

enum {
    BER_BOOLEAN = 0x01,
    BER_INTEGER = 0x02,
    BER_BIT_STRING = 0x03,
    BER_OCTET_STRING = 0x04,
    BER_NULL = 0x05,
    BER_OID = 0x06,
    BER_ENUMERATED = 0x0A,
    BER_UTF8_STRING = 0x0C,
    BER_PRINTABLE_STRING = 0x13,
    BER_IA5_STRING = 0x16,
    BER_UTC_TIME = 0x17,
    BER_GENERALIZED_TIME = 0x18,
    BER_CONSTRUCTED = 0x20,
    BER_SEQUENCE = 0x30,
    BER_SET = 0x31,
};

/* [n], constructed and primitive. */
#define BER_CONTEXT(n) (0xA0 | (n))
#define BER_CONTEXT_PRIMITIVE(n) (0x80 | (n))
