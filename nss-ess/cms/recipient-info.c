#include "nss-ess/cms/recipient-info.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/error.h"

/* A KEKIdentifier or a RecipientKeyIdentifier. Its date and other attribute are not needed. */
static gboolean read_key_identifier(EssView *input, guint8 tag, CmsIdentifier *identifier)
{
    EssView fields;

    *identifier = (CmsIdentifier){0};
    return ber_read(input, tag, &fields) &&
           ber_read(&fields, BER_OCTET_STRING, &identifier->key_id);
}

static gboolean read_encrypted_key(EssView *fields, CmsRecipient *recipient)
{
    return ber_read_whole(fields, BER_SEQUENCE, &recipient->algorithm) &&
           ber_read(fields, BER_OCTET_STRING, &recipient->encrypted_key) && fields->size == 0;
}

static gboolean read_transport(EssView fields, CmsRecipient *recipient)
{
    return ber_read(&fields, BER_INTEGER, NULL) &&
           cms_identifier_read(&fields, BER_CONTEXT_PRIMITIVE(0), &recipient->identifier) &&
           read_encrypted_key(&fields, recipient);
}

static gboolean read_shared_key(EssView fields, CmsRecipient *recipient)
{
    return ber_read(&fields, BER_INTEGER, NULL) &&
           read_key_identifier(&fields, BER_SEQUENCE, &recipient->identifier) &&
           read_encrypted_key(&fields, recipient);
}

/* Reads what the holders share, and leaves their RecipientEncryptedKeys in `keys`. */
static gboolean read_agreement(EssView fields, CmsRecipient *recipient, EssView *keys)
{
    EssView ukm;

    if (!ber_read(&fields, BER_INTEGER, NULL) ||
        !ber_read(&fields, BER_CONTEXT(0), &recipient->originator))
        return FALSE;
    if (ber_read(&fields, BER_CONTEXT(1), &ukm) &&
        !ber_read(&ukm, BER_OCTET_STRING, &recipient->ukm))
        return FALSE;
    return ber_read_whole(&fields, BER_SEQUENCE, &recipient->algorithm) &&
           ber_read(&fields, BER_SEQUENCE, keys) && keys->size > 0 && fields.size == 0;
}

static gboolean read_agreed_key(EssView fields, CmsRecipient *recipient)
{
    gboolean identified =
        ber_peek(fields) == BER_SEQUENCE
            ? cms_identifier_read(&fields, BER_CONTEXT_PRIMITIVE(0), &recipient->identifier)
            : read_key_identifier(&fields, BER_CONTEXT(0), &recipient->identifier);

    return identified && ber_read(&fields, BER_OCTET_STRING, &recipient->encrypted_key) &&
           fields.size == 0;
}

static void append_holders(GArray *recipients, const BerElement *info)
{
    CmsRecipient recipient = {.kind = CMS_RECIPIENT_UNKNOWN, .whole = info->whole};
    BerElement key;
    EssView keys;

    if (info->tag == BER_CONTEXT(1) && read_agreement(info->content, &recipient, &keys)) {
        while (recipients->len <= ESS_MAX_RECIPIENTS && ber_read_any(&keys, &key)) {
            gboolean whole = key.tag == BER_SEQUENCE && read_agreed_key(key.content, &recipient);

            recipient.kind = whole ? CMS_RECIPIENT_AGREEMENT : CMS_RECIPIENT_UNKNOWN;
            g_array_append_val(recipients, recipient);
        }
        return;
    }
    if (info->tag == BER_SEQUENCE && read_transport(info->content, &recipient))
        recipient.kind = CMS_RECIPIENT_TRANSPORT;
    else if (info->tag == BER_CONTEXT(2) && read_shared_key(info->content, &recipient))
        recipient.kind = CMS_RECIPIENT_SHARED_KEY;
    else if (info->tag == BER_CONTEXT(3))
        recipient.kind = CMS_RECIPIENT_PASSWORD;
    g_array_append_val(recipients, recipient);
}

GArray *cms_recipient_infos_read(EssView set, GError **error)
{
    g_autoptr(GArray) recipients = g_array_new(FALSE, FALSE, sizeof(CmsRecipient));
    BerElement info;

    while (recipients->len <= ESS_MAX_RECIPIENTS && ber_read_any(&set, &info))
        append_holders(recipients, &info);
    return cms_check_recipient_count(recipients->len, error) ? g_steal_pointer(&recipients) : NULL;
}

gboolean cms_check_recipient_count(gsize count, GError **error)
{
    return count <= ESS_MAX_RECIPIENTS ||
           ess_fail(error, ESS_ERROR_LIMIT, _("The message is past the limit of %d recipients."),
                    ESS_MAX_RECIPIENTS);
}
