/* Proof of delivery that OpenSSL alone can check: the original and its receipts, in a folder. */
#include <errno.h>
#include <glib/gstdio.h>

#include "ui-glue/receipts/check.h"
#include "ui-glue/receipts/operations.h"
#include "ui-glue/receipts/people.h"

#define PEM_LINE 64

typedef struct {
    GHashTable *files; /* GBytes by name. */
    GString *readme;
    GString *authorities;
    guint receipts;
} Proof;

static void proof_clear(Proof *proof)
{
    g_hash_table_unref(proof->files);
    g_string_free(proof->readme, TRUE);
    g_string_free(proof->authorities, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Proof, proof_clear)

static void add_file(Proof *proof, const char *name, GBytes *content)
{
    g_hash_table_insert(proof->files, g_strdup(name), g_bytes_ref(content));
}

static void add_text(Proof *proof, const char *name, const GString *text)
{
    g_autoptr(GBytes) content = g_bytes_new(text->str, text->len);

    add_file(proof, name, content);
}

static void add_authority(Proof *proof, EssCertificate *certificate)
{
    g_autoptr(GBytes) der = ess_certificate_dup_der(certificate);
    g_autofree char *base64 = g_base64_encode(g_bytes_get_data(der, NULL), g_bytes_get_size(der));
    g_autoptr(GString) pem = g_string_new("-----BEGIN CERTIFICATE-----\n");

    for (gsize at = 0, size = strlen(base64); at < size; at += PEM_LINE)
        g_string_append_printf(pem, "%.*s\n", PEM_LINE, base64 + at);
    g_string_append(pem, "-----END CERTIFICATE-----\n");
    if (strstr(proof->authorities->str, pem->str) == NULL)
        g_string_append(proof->authorities, pem->str);
}

/* Adds the innermost SignedData of `mail`, decrypted, and its content if that gets a name. */
static gboolean add_signed_data(Proof *proof, GBytes *mail, const char *name,
                                const char *content_name, GError **error)
{
    g_autoptr(EssReadOptions) options = ess_read_options_new(ESS_READ_KEEP_LAYERS);
    g_autoptr(EssMessage) message = ess_message_read(mail, options);
    const EssLayer *inner = ess_message_get_inner_signature(message);

    if (ess_message_get_error(message) != NULL) {
        g_propagate_error(error, g_error_copy(ess_message_get_error(message)));
        return FALSE;
    }
    add_file(proof, name, ess_layer_get_cms(inner));
    if (content_name != NULL)
        add_file(proof, content_name, ess_layer_get_content(inner));

    const GPtrArray *signers = ess_layer_get_signers(inner);

    for (guint i = 0; i < signers->len; i++) {
        const EssSigner *signer = signers->pdata[i];
        g_autoptr(GPtrArray) chain =
            ess_signer_is_verified(signer, TRUE)
                ? ess_certificate_dup_chain(ess_signer_get_certificate(signer))
                : g_ptr_array_new();

        for (guint k = 1; k < chain->len; k++)
            add_authority(proof, chain->pdata[k]);
    }
    return TRUE;
}

static gboolean add_original(Proof *proof, GBytes *mail, GError **error)
{
    g_string_append_printf(
        proof->readme, "%s\n\n%s\n\n%s\n\n%s\n\n    %s\n", _("Proof of delivery"),
        _("content.eml is the signed content of a message, decrypted: protect it as its label "
          "demands. original.p7m is its signature. Headers such as Subject are not signed."),
        _("authorities.pem holds the certificate authorities that the sender relies on. Confirm "
          "that you trust them, or use your own file. If a certificate has expired since, add "
          "-attime with the time of signing, in seconds since 1970."),
        _("To verify the message, and save its signer's certificate:"),
        "openssl cms -verify -binary -inform DER -in original.p7m -content content.eml"
        " -CAfile authorities.pem -signer sender.pem -out /dev/null");
    return add_signed_data(proof, mail, "original.p7m", "content.eml", error);
}

/* It is validated afresh, since trust may have changed since it arrived. */
static gboolean add_receipt(Proof *proof, EssmailSession *session, JsonObject *record, GBytes *mail,
                            GError **error)
{
    g_autoptr(GlueReading) reading = glue_read(session, mail, ESS_READ_DEFAULT);
    g_autoptr(GlueCheck) check = glue_check_new(session, reading, record, error);

    if (check == NULL)
        return FALSE;

    g_autofree char *text = glue_check_dup_text(check);

    g_string_append_printf(proof->readme, "\n----\n\n%s", text);
    if (check->identifier == NULL)
        return TRUE;

    g_autofree char *name = g_strdup_printf("receipt-%u.p7m", ++proof->receipts);

    g_string_append_printf(proof->readme,
                           "\n%s\n\n"
                           "    openssl cms -verify_receipt %s -rctform DER -inform DER"
                           " -in original.p7m -CAfile authorities.pem\n"
                           "    openssl pkcs7 -inform DER -in %s -print_certs -noout\n",
                           _("To verify this receipt, and see its certificates:"), name, name);
    return add_signed_data(proof, mail, name, NULL, error);
}

static void remove_files(const Proof *proof, const char *folder)
{
    GHashTableIter files;
    gpointer name = NULL;

    g_hash_table_iter_init(&files, proof->files);
    while (g_hash_table_iter_next(&files, &name, NULL)) {
        g_autofree char *path = g_build_filename(folder, name, NULL);

        g_unlink(path);
    }
    g_rmdir(folder);
}

static gboolean write_files(const Proof *proof, const char *folder, GError **error)
{
    GHashTableIter files;
    gpointer name = NULL;
    gpointer content = NULL;

    g_hash_table_iter_init(&files, proof->files);
    while (g_hash_table_iter_next(&files, &name, &content)) {
        g_autofree char *path = g_build_filename(folder, name, NULL);

        if (!g_file_set_contents_full(path, g_bytes_get_data(content, NULL),
                                      (gssize)g_bytes_get_size(content), G_FILE_SET_CONTENTS_NONE,
                                      0600, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean write_folder(const Proof *proof, const char *folder, GError **error)
{
    if (g_mkdir(folder, 0700) != 0) {
        const char *cause = g_strerror(errno);

        return glue_fail(error, GLUE_ERROR_FAILED,
                         _("Cannot make the folder %s: %s. Name one that does not exist yet."),
                         folder, cause);
    }
    if (write_files(proof, folder, error))
        return TRUE;
    remove_files(proof, folder);
    return FALSE;
}

static GPtrArray *dup_receipts(EssmailSession *session, JsonObject *record, GError **error)
{
    g_autoptr(GlueLedger) ledger = glue_ledger_open(session, GLUE_LEDGER_READ, error);
    g_autoptr(GPtrArray) receipts =
        ledger != NULL ? glue_sent_dup_receipts(ledger, glue_sent_find(ledger, record)) : NULL;

    if (ledger == NULL || !glue_ledger_finish(ledger, error))
        return NULL;
    if (receipts->len == 0) {
        glue_fail(error, GLUE_ERROR_REFUSED,
                  _("No valid receipt has been checked for this message, so there is nothing to "
                    "prove."));
        return NULL;
    }
    return g_steal_pointer(&receipts);
}

gboolean glue_receipt_export(GlueCall *call, GError **error)
{
    const char *folder = glue_call_need_string(call, "folder", error);

    if (folder == NULL)
        return FALSE;

    g_autoptr(GlueReading) reading = glue_read(call->session, call->data, ESS_READ_DEFAULT);
    g_autoptr(JsonObject) record = glue_receipt_need_record(call->session, reading, error);
    g_autoptr(GPtrArray) receipts = record ? dup_receipts(call->session, record, error) : NULL;
    g_auto(Proof) proof = {
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_bytes_unref),
        g_string_new(NULL), g_string_new(NULL), 0};

    if (receipts == NULL)
        return FALSE;
    if (reading->verdict->access == GLUE_ACCESS_DENY)
        return glue_receipt_fail_withheld(error);
    if (!add_original(&proof, call->data, error))
        return FALSE;
    for (guint i = 0; i < receipts->len; i++) {
        if (!add_receipt(&proof, call->session, record, receipts->pdata[i], error))
            return FALSE;
    }
    add_text(&proof, "README.txt", proof.readme);
    add_text(&proof, "authorities.pem", proof.authorities);
    json_object_set_int_member(call->result, "receipts", proof.receipts);
    return write_folder(&proof, folder, error);
}
