/* Signed receipt creation (RFC 2634 section 2.4), and the mail that carries the receipt. */
#include <gmime/gmime.h>

#include "nss-ess/error.h"
#include "nss-ess/ess/receipt-codec.h"
#include "nss-ess/ess/receipt-rules.h"

#define MAX_MESSAGE_ID_LENGTH 900 /* Fits one line of mail. */
#define MAX_SUBJECT_LENGTH 150    /* In characters. */

/* Steps 2 to 10. */
static GBytes *sign_receipt(const EssMessage *original, const EssSigner *requester,
                            EssCertificate *signer, GError **error)
{
    g_autoptr(GBytes) receipt =
        receipt_encode_answer(ess_message_get_inner_signature(original), requester);
    GBytes *msg_sig_digest = ess_signer_get_msg_sig_digest(requester);
    g_autoptr(EssAttributes) attributes = ess_attributes_new();

    if (receipt == NULL || msg_sig_digest == NULL) {
        ess_fail(error, ESS_ERROR_MALFORMED, "%s", _("The request for a receipt cannot be read."));
        return NULL;
    }
    ess_attributes_set_msg_sig_digest(attributes, msg_sig_digest);

    g_autoptr(GBytes) cms =
        ess_signed_data_new(receipt, ESS_OID_RECEIPT, signer, attributes, ESS_SIGN_DEFAULT, error);

    return cms != NULL ? ess_entity_wrap(cms, "signed-receipt") : NULL;
}

/* Step 11. */
static GBytes *encrypt_receipt(GBytes *entity, EssCertificate *signer,
                               const GPtrArray *certificates, GError **error)
{
    g_autoptr(EssRecipients) recipients = ess_recipients_new();
    g_autoptr(EssAttributes) attributes = ess_attributes_new();

    for (guint i = 0; i < certificates->len; i++) {
        if (!ess_recipients_add_certificate(recipients, certificates->pdata[i], 0, error))
            return NULL;
    }

    ess_attributes_set_content_hints(attributes, NULL, ESS_OID_RECEIPT);
    return ess_entity_triple_wrap(entity, recipients, signer, attributes, ESS_SIGN_DEFAULT, error);
}

static void append_subject(GString *headers, const EssMessage *original)
{
    /* The subject was not encrypted, but the receipt may go to people who never saw it. */
    g_autofree char *quoted =
        ess_message_is_encrypted(original) ? NULL : ess_message_dup_header(original, "Subject");
    g_autofree char *subject = NULL;

    if (quoted != NULL && *quoted != '\0') {
        g_autofree char *clean = ess_text_clean(quoted);
        g_autofree char *cut =
            g_utf8_substring(clean, 0, MIN(g_utf8_strlen(clean, -1), MAX_SUBJECT_LENGTH));

        subject = g_strdup_printf(_("Signed receipt: %s"), cut);
    } else {
        subject = g_strdup(_("Signed receipt"));
    }

    g_autofree char *encoded = g_mime_utils_header_encode_text(NULL, subject, "utf-8");
    g_auto(GStrv) words = g_strsplit(encoded, " ", -1);
    gsize line_start = headers->len;

    g_string_append(headers, "Subject:");
    for (char **word = words; *word != NULL; word++) {
        if (word != words && **word != '\0' && headers->len - line_start + strlen(*word) > 75) {
            g_string_append(headers, "\r\n");
            line_start = headers->len;
        }
        g_string_append_printf(headers, " %s", *word);
    }
    g_string_append(headers, "\r\n");
}

static void append_references(GString *headers, const EssMessage *original)
{
    g_autofree char *id = ess_message_dup_header(original, "Message-ID");

    if (id != NULL && strlen(id) <= MAX_MESSAGE_ID_LENGTH &&
        g_regex_match_simple("^<[!-;=?-~]+>\\z", g_strstrip(id), G_REGEX_RAW, 0))
        g_string_append_printf(headers, "In-Reply-To: %s\r\nReferences: %s\r\n", id, id);
}

static GString *make_headers(const EssMessage *original, const char *from, char **to)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *date = g_mime_utils_header_format_date(now);
    g_autofree char *unique = g_uuid_string_random();
    g_autofree char *recipients = g_strjoinv(",\r\n ", to);
    GString *headers = g_string_new(NULL);

    g_string_append_printf(headers, "From: %s\r\nTo: %s\r\nDate: %s\r\nMessage-ID: <%s%s>\r\n",
                           from, recipients, date, unique, strchr(from, '@'));
    append_subject(headers, original);
    append_references(headers, original);
    /* RFC 3834, and the header that Exchange reads in its place. */
    g_string_append(headers, "Auto-Submitted: auto-replied\r\nX-Auto-Response-Suppress: All\r\n"
                             "MIME-Version: 1.0\r\n");
    return headers;
}

GBytes *ess_receipt_mail_new(const EssMessage *original, const EssReceiptDuty *duty,
                             const char *from, EssCertificate *signer, const GPtrArray *encrypt_to,
                             GError **error)
{
    if (duty->ruling != ESS_RECEIPT_DUE) {
        ess_fail(error, ESS_ERROR_REFUSED, "%s", _("No receipt is due for this message."));
        return NULL;
    }
    if (!receipt_address_is_plain(from)) {
        g_autofree char *clean = ess_text_clean(from);

        ess_fail(error, ESS_ERROR_CERTIFICATE,
                 _("A receipt cannot be sent from “%s”, which is not a plain mail address."),
                 clean);
        return NULL;
    }

    g_autoptr(GBytes) receipt = sign_receipt(original, duty->requesters->pdata[0], signer, error);
    g_autoptr(GBytes) entity = receipt != NULL && encrypt_to != NULL
                                   ? encrypt_receipt(receipt, signer, encrypt_to, error)
                                   : g_steal_pointer(&receipt);

    if (entity == NULL)
        return NULL;

    GString *mail = make_headers(original, from, duty->to);
    EssView body = ess_view_of(entity);

    g_string_append_len(mail, (const char *)body.data, (gssize)body.size);
    return g_string_free_to_bytes(mail);
}
