/* Whether a list may expand a message, and from which layer (RFC 2634 sections 4.1 and 4.2). */
#include "nss-ess/ess/list.h"

#include "nss-ess/error.h"

#define HISTORY ESS_ATTRIBUTE_ML_EXPANSION_HISTORY

/* Enough for a wrong key's output to show itself. */
#define TEXT_PROBE_SIZE 32

const EssSigner *list_find_carrier(const EssExpansion *expansion, const EssLayer *layer,
                                   EssAttributeType type)
{
    const GPtrArray *signers = ess_layer_get_signers(layer);

    for (guint i = 0; i < signers->len; i++) {
        if (ess_signer_is_verified(signers->pdata[i], expansion->accept_weak) &&
            ess_attributes_get_encoded(ess_signer_get_attributes(signers->pdata[i]), type) != NULL)
            return signers->pdata[i];
    }
    return NULL;
}

static gboolean check_signatures(const EssExpansion *expansion, const GPtrArray *signers,
                                 GError **error)
{
    const char *problem = _("The message has no signer.");
    gboolean verified = FALSE;

    for (guint i = 0; i < signers->len; i++) {
        if (ess_signer_is_verified(signers->pdata[i], expansion->accept_weak)) {
            verified = TRUE;
            continue;
        }
        problem = ess_signer_get_problem(signers->pdata[i]);
        if (ess_signer_get_status(signers->pdata[i]) == ESS_SIGNER_INVALID) {
            verified = FALSE;
            break;
        }
    }
    return verified || ess_fail(error, ESS_ERROR_REFUSED,
                                _("The list does not accept a bad signature. %s"), problem);
}

static gboolean check_history(const EssExpansion *expansion, const GPtrArray *history,
                              GError **error)
{
    for (guint i = 0; i < history->len; i++) {
        if (ess_ml_data_matches(history->pdata[i], expansion->agent))
            return ess_fail(error, ESS_ERROR_REFUSED,
                            _("Mail loop: this list has expanded the message before. "
                              "Remove the list from the members of the list that sent it."));
    }
    return history->len < ESS_MAX_HISTORY ||
           ess_fail(error, ESS_ERROR_LIMIT,
                    _("The message has passed through the limit of %d lists "
                      "(ub-ml-expansion-history)."),
                    ESS_MAX_HISTORY);
}

static gboolean check_histories(const EssExpansion *expansion, const EssLayer *layer,
                                GError **error)
{
    const GPtrArray *signers = ess_layer_get_signers(layer);
    const EssSigner *carrier = list_find_carrier(expansion, layer, HISTORY);
    const EssAttributes *first = carrier != NULL ? ess_signer_get_attributes(carrier) : NULL;

    for (guint i = 0; i < signers->len; i++) {
        const EssAttributes *attributes = ess_signer_get_attributes(signers->pdata[i]);
        const GError *fault = ess_attributes_get_fault(attributes, HISTORY);
        GBytes *history = ess_attributes_get_encoded(attributes, HISTORY);

        if (!ess_signer_is_verified(signers->pdata[i], expansion->accept_weak))
            continue;
        /* Going on without it could hide a loop. */
        if (fault != NULL)
            return ess_fail(error,
                            fault->code == ESS_ERROR_LIMIT ? ESS_ERROR_LIMIT : ESS_ERROR_REFUSED,
                            "%s", fault->message);
        if (history != NULL && !g_bytes_equal(history, ess_attributes_get_encoded(first, HISTORY)))
            return ess_fail(error, ESS_ERROR_REFUSED,
                            _("The signers of the message give different list histories."));
    }
    return first == NULL || check_history(expansion, ess_attributes_get_history(first), error);
}

/* Checks the layers from `start` up to `end`, none of which is the envelope to be expanded. */
static gboolean check_layers(const EssExpansion *expansion, guint start, guint end, GError **error)
{
    const GPtrArray *layers = ess_message_get_layers(expansion->message);

    for (guint i = start; i < end; i++) {
        const EssLayer *layer = layers->pdata[i];
        EssLayerType type = ess_layer_get_type(layer);

        if (type != ESS_LAYER_SIGNED && type != ESS_LAYER_DIGESTED)
            return ess_fail(error, ESS_ERROR_UNSUPPORTED,
                            _("The message has a second envelope or an AuthenticatedData, "
                              "which the members could not open."));
        if (type == ESS_LAYER_SIGNED &&
            !(check_signatures(expansion, ess_layer_get_signers(layer), error) &&
              check_histories(expansion, layer, error)))
            return FALSE;
    }
    return TRUE;
}

static gboolean check_complete(const EssMessage *message, GError **error)
{
    const GError *fault = ess_message_get_error(message);

    if (fault != NULL) {
        g_propagate_error(error, g_error_copy(fault));
        return FALSE;
    }
    if (ess_message_is_shut(message))
        return ess_fail(error, ESS_ERROR_REFUSED, _("The message was left encrypted."));
    return ess_message_get_content(message) != NULL ||
           ess_fail(error, ESS_ERROR_MALFORMED, _("The message is a signature with no content."));
}

static gboolean starts_as_text(GBytes *content)
{
    EssView start = ess_view_head(ess_view_of(content), TEXT_PROBE_SIZE);
    guint odd = 0;

    for (gsize i = 0; i < start.size; i++)
        odd += !g_ascii_isprint(start.data[i]) && !g_ascii_isspace(start.data[i]);
    return odd == 0 || g_utf8_validate_len((const char *)ess_view_of(content).data,
                                           g_bytes_get_size(content), NULL);
}

/* CBC accepts one wrong key in 256. What comes out then is neither signed nor text. */
static gboolean check_plaintext(const EssMessage *message, const EssLayer *envelope, GError **error)
{
    return ess_layer_get_type(envelope) != ESS_LAYER_ENVELOPED ||
           ess_message_get_inner_signature(message) != NULL ||
           starts_as_text(ess_message_get_content(message)) ||
           ess_fail(error, ESS_ERROR_MALFORMED, _("The decrypted content is not mail."));
}

static gboolean check_inside(const EssExpansion *expansion, guint envelope, GError **error)
{
    const EssMessage *message = expansion->message;
    const GPtrArray *layers = ess_message_get_layers(message);
    g_autoptr(GError) cause = NULL;

    /* Nothing was decrypted, so the error can tell only what was in plain sight. */
    if (ess_layer_get_content(layers->pdata[envelope]) == NULL)
        return check_complete(message, error);
    if (check_complete(message, &cause) &&
        check_layers(expansion, envelope + 1, layers->len, &cause) &&
        check_plaintext(message, layers->pdata[envelope], &cause))
        return TRUE;
    return ess_fail(error, cause->code == ESS_ERROR_NSS ? ESS_ERROR_NSS : ESS_ERROR_CANNOT_DECRYPT,
                    "%s", cause->message);
}

/* Anybody can claim a history. Stripping such a layer would make the list the label's author. */
static gboolean is_labelled_original(const EssExpansion *expansion, const EssLayer *layer)
{
    return layer == ess_message_get_inner_signature(expansion->message) &&
           list_find_carrier(expansion, layer, ESS_ATTRIBUTE_SECURITY_LABEL) != NULL;
}

/* The first layer with a history, or else the last signature round the envelope. */
static void find_outer(EssExpansion *expansion, guint envelope)
{
    const GPtrArray *layers = ess_message_get_layers(expansion->message);
    gboolean encrypted = envelope < layers->len;

    expansion->kept = encrypted ? envelope : 0;
    for (guint i = 0; i < envelope; i++) {
        gboolean has_history = list_find_carrier(expansion, layers->pdata[i], HISTORY) != NULL;

        if (has_history || (encrypted && ess_layer_get_type(layers->pdata[i]) == ESS_LAYER_SIGNED))
            expansion->outer = layers->pdata[i];
        if (has_history) {
            if (!encrypted)
                expansion->kept = is_labelled_original(expansion, layers->pdata[i]) ? i : i + 1;
            return;
        }
    }
}

gboolean list_inspect(EssExpansion *expansion, GError **error)
{
    const GPtrArray *layers = ess_message_get_layers(expansion->message);
    guint envelope = 0;

    while (envelope < layers->len && !ess_layer_is_ciphertext(layers->pdata[envelope]))
        envelope++;

    if (envelope == layers->len && !check_complete(expansion->message, error))
        return FALSE;
    if (!check_layers(expansion, 0, envelope, error) ||
        (envelope < layers->len && !check_inside(expansion, envelope, error)))
        return FALSE;
    find_outer(expansion, envelope);
    return TRUE;
}

static gboolean is_signed_by(const EssExpansion *expansion, const EssLayer *layer,
                             gboolean with_history, const char *address)
{
    const GPtrArray *signers = layer != NULL ? ess_layer_get_signers(layer) : NULL;

    for (guint i = 0; signers != NULL && i < signers->len; i++) {
        const EssSigner *signer = signers->pdata[i];

        if (ess_signer_is_verified(signer, expansion->accept_weak) &&
            (!with_history || ess_attributes_get_history(ess_signer_get_attributes(signer))) &&
            ess_certificate_has_address(ess_signer_get_certificate(signer), address))
            return TRUE;
    }
    return FALSE;
}

gboolean ess_expansion_is_posted_by(const EssExpansion *expansion, const char *address)
{
    g_return_val_if_fail(expansion != NULL && address != NULL, FALSE);

    return is_signed_by(expansion, ess_message_get_inner_signature(expansion->message), FALSE,
                        address) ||
           is_signed_by(expansion, expansion->outer, TRUE, address);
}
