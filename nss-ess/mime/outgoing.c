/* Mail on its way out: what was saved, split into the outer headers and a canonical entity. */
#include "nss-ess/error.h"
#include "nss-ess/mime/encoding.h"
#include "nss-ess/mime/init.h"
#include "nss-ess/mime/pages.h"
#include "nss-ess/mime/transport.h"

#include <gmime/gmime.h>

struct EssOutgoing {
    GPtrArray *fields; /* GBytes: each outer header as it was saved. */
    GBytes *entity;
    gboolean is_safe;
};

/* ---- Files as people save them -------------------------------------------------------------- */

static GBytes *dup_as_utf8(GBytes *input, GError **error)
{
    EssView text = ess_view_of(input);
    gsize size = 0;

    if (ess_view_has_prefix(text, "\xEF\xBB\xBF"))
        return ess_view_slice(ess_view_skip(text, 3), input);
    if (!ess_view_has_prefix(text, "\xFF\xFE") && !ess_view_has_prefix(text, "\xFE\xFF"))
        return g_bytes_ref(input);

    char *converted =
        g_convert((const char *)text.data, (gssize)text.size, "UTF-8", "UTF-16", NULL, &size, NULL);
    if (converted == NULL) {
        ess_fail(error, ESS_ERROR_MALFORMED,
                 _("The message starts as UTF-16 but is not. Save it as UTF-8."));
        return NULL;
    }
    return g_bytes_new_take(converted, size);
}

/* Classic Mac OS ends its lines with CR alone. */
static GBytes *dup_with_line_feeds(GBytes *input)
{
    EssView text = ess_view_of(input);

    if (memchr(text.data, '\n', text.size) != NULL)
        return g_bytes_ref(input);

    guint8 *copy = g_memdup2(text.data, text.size);
    for (gsize i = 0; i < text.size; i++)
        copy[i] = copy[i] == '\r' ? '\n' : copy[i];
    return g_bytes_new_take(copy, text.size);
}

/* Leaves out empty lines and an mbox separator at the start. */
static EssView skip_to_headers(EssView text)
{
    while (text.size > 0 && g_ascii_isspace(text.data[0]))
        text = ess_view_skip(text, 1);
    if (ess_view_has_prefix(text, "From ") && !ess_view_has_prefix(text, "From :"))
        mime_take_line(&text);
    return text;
}

static gboolean is_header(const MimeField *field)
{
    for (gsize i = 0; i < field->name.size; i++) {
        if (!g_ascii_isgraph(field->name.data[i]))
            return FALSE;
    }
    return field->name.size > 0 && memchr(field->whole.data, '\0', field->whole.size) == NULL;
}

/* Text that follows the headers with no empty line between would go out unprotected, or be lost. */
static gboolean split_fields(EssOutgoing *mail, EssView file, EssView head, GError **error)
{
    MimeField field;

    if (head.size == 0)
        return ess_fail(error, ESS_ERROR_MALFORMED, _("The message is empty."));
    while (mime_next_field(&head, &field)) {
        if (!is_header(&field)) {
            guint line = 1;

            for (EssView before = ess_view_before(file, field.whole); before.size > 0; line++)
                mime_take_line(&before);
            return ess_fail(error, ESS_ERROR_MALFORMED,
                            _("Line %u is not a header. A message starts with headers such as From "
                              "and To, then has an empty line, then its text."),
                            line);
        }
        if (!mime_field_is_content(&field) && !mime_field_is(&field, "mime-version"))
            g_ptr_array_add(mail->fields, ess_view_dup(field.whole));
    }
    return TRUE;
}

EssOutgoing *ess_outgoing_new(GBytes *input, GError **error)
{
    if (g_bytes_get_size(input) > ESS_MAX_MESSAGE_SIZE) {
        ess_fail(error, ESS_ERROR_LIMIT, _("The message is larger than 256 MiB."));
        return NULL;
    }

    g_autoptr(GBytes) utf8 = dup_as_utf8(input, error);
    if (utf8 == NULL)
        return NULL;

    g_autoptr(GBytes) file = dup_with_line_feeds(utf8);
    MimeEntity whole = mime_entity_split(skip_to_headers(ess_view_of(file)));
    g_autoptr(EssOutgoing) mail = g_new0(EssOutgoing, 1);

    mime_init();
    mail->fields = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    if (!split_fields(mail, ess_view_of(file), whole.head, error))
        return NULL;
    mail->entity = mime_dup_safe_entity(&whole, &mail->is_safe, error);
    return mail->entity != NULL ? g_steal_pointer(&mail) : NULL;
}

void ess_outgoing_free(EssOutgoing *mail)
{
    if (mail == NULL)
        return;
    g_ptr_array_unref(mail->fields);
    g_bytes_unref(mail->entity);
    g_free(mail);
}

/* ---- Outer headers -------------------------------------------------------------------------- */

static MimeField field_of(EssView text)
{
    MimeField field = {0};

    mime_next_field(&text, &field);
    return field;
}

/* NULL unless the header at `index` has that name. */
static char *dup_value_at(const EssOutgoing *mail, guint index, const char *name)
{
    MimeField field = field_of(ess_view_of(mail->fields->pdata[index]));

    return mime_field_is(&field, name) ? mime_field_dup_value(&field) : NULL;
}

static gboolean add_mailboxes(GStrvBuilder *builder, InternetAddressList *list)
{
    for (int i = 0; i < internet_address_list_length(list); i++) {
        InternetAddress *address = internet_address_list_get_address(list, i);

        if (INTERNET_ADDRESS_IS_GROUP(address)) {
            if (!add_mailboxes(builder,
                               internet_address_group_get_members(INTERNET_ADDRESS_GROUP(address))))
                return FALSE;
            continue;
        }

        const char *mailbox =
            internet_address_mailbox_get_idn_addr(INTERNET_ADDRESS_MAILBOX(address));
        if (strchr(mailbox, '@') == NULL)
            return FALSE;
        g_strv_builder_add(builder, mailbox);
    }
    return TRUE;
}

static void note_warning(G_GNUC_UNUSED gint64 offset, G_GNUC_UNUSED GMimeParserWarning warning,
                         G_GNUC_UNUSED const char *item, gpointer warned)
{
    *(gboolean *)warned = TRUE;
}

/* GMime skips what it cannot read as an address, and only warns. */
static gboolean add_addresses(GStrvBuilder *builder, const char *value)
{
    GMimeParserOptions *options = g_mime_parser_options_new();
    gboolean warned = FALSE;

    g_mime_parser_options_set_warning_callback(options, note_warning, &warned);

    g_autoptr(GObject) list = G_OBJECT(internet_address_list_parse(options, value));
    g_mime_parser_options_free(options);
    return list != NULL && !warned && add_mailboxes(builder, INTERNET_ADDRESS_LIST(list));
}

GStrv ess_outgoing_dup_addresses(const EssOutgoing *mail, const char *name, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    for (guint i = 0; i < mail->fields->len; i++) {
        g_autofree char *value = dup_value_at(mail, i, name);

        if (value != NULL && *value != '\0' &&
            (strlen(value) >= MIME_MAX_VALUE - 1 || !add_addresses(builder, value))) {
            g_autofree char *shown = ess_text_clean(value);

            ess_fail(error, ESS_ERROR_MALFORMED,
                     _("The %s header is not a list of addresses with commas between them: %s"),
                     name, shown);
            return NULL;
        }
    }
    return g_strv_builder_end(builder);
}

void ess_outgoing_remove_header(EssOutgoing *mail, const char *name)
{
    for (guint i = mail->fields->len; i > 0; i--) {
        g_autofree char *value = dup_value_at(mail, i - 1, name);

        if (value != NULL)
            g_ptr_array_remove_index(mail->fields, i - 1);
    }
}

static void add_missing_header(EssOutgoing *mail, const char *name, const char *value)
{
    for (guint i = 0; i < mail->fields->len; i++) {
        g_autofree char *present = dup_value_at(mail, i, name);

        if (present != NULL)
            return;
    }

    char *field = g_strconcat(name, ": ", value, NULL);
    g_ptr_array_add(mail->fields, g_bytes_new_take(field, strlen(field)));
}

void ess_outgoing_complete(EssOutgoing *mail, const char *sender)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *date = g_mime_utils_header_format_date(now);
    g_autofree char *unique = g_uuid_string_random();
    const char *at = strrchr(sender, '@');
    g_autofree char *id = g_strconcat("<", unique, at != NULL ? at : "@invalid", ">", NULL);

    add_missing_header(mail, "Date", date);
    add_missing_header(mail, "Message-ID", id);
}

/* ---- The entity ----------------------------------------------------------------------------- */

static GBytes *join(const GString *head, GBytes *tail)
{
    EssView bytes = ess_view_of(tail);
    GString *whole = mime_string_new(head->len + bytes.size);

    g_string_append_len(whole, head->str, (gssize)head->len);
    g_string_append_len(whole, (const char *)bytes.data, (gssize)bytes.size);
    return g_string_free_to_bytes(whole);
}

void ess_outgoing_add_entity_header(EssOutgoing *mail, const char *name, GBytes *value)
{
    g_autoptr(GBytes) entity = mail->entity;
    g_autoptr(GString) field = g_string_append(g_string_new(name), ":\r\n");
    const gsize line_bytes = 54;

    for (EssView rest = ess_view_of(value); rest.size > 0; rest = ess_view_skip(rest, line_bytes))
        mime_append_base64(g_string_append_c(field, ' '), ess_view_head(rest, line_bytes));
    mail->entity = join(field, entity);
}

gboolean ess_outgoing_has_unknown_charset(const EssOutgoing *mail)
{
    for (guint i = 0; i < mail->fields->len; i++) {
        EssView field = ess_view_of(mail->fields->pdata[i]);

        if (!g_utf8_validate_len((const char *)field.data, field.size, NULL))
            return TRUE;
    }
    return ess_view_find(ess_view_of(mail->entity), "charset=unknown-8bit").data != NULL;
}

GBytes *ess_outgoing_get_entity(const EssOutgoing *mail)
{
    return mail->entity;
}

GBytes *ess_outgoing_sign(const EssOutgoing *mail, EssCertificate *signer,
                          const EssAttributes *attributes, EssSignFlags flags, GError **error)
{
    flags = mail->is_safe ? flags | ESS_SIGN_DETACHED : flags & ~ESS_SIGN_DETACHED;
    return ess_entity_sign(mail->entity, signer, attributes, flags, error);
}

GBytes *ess_outgoing_dup_mail(const EssOutgoing *mail, GBytes *entity)
{
    g_autoptr(GString) head = g_string_new(NULL);

    for (guint i = 0; i < mail->fields->len; i++) {
        MimeField field = field_of(ess_view_of(mail->fields->pdata[i]));

        mime_append_safe_field(head, &field);
    }
    return join(g_string_append(head, "MIME-Version: 1.0\r\n"), entity);
}
