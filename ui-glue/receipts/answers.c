#include "ui-glue/receipts/answers.h"

#include "ui-glue/read/report.h"
#include "ui-glue/receipts/people.h"

static const char *const states[] = {
    [GLUE_ANSWER_QUEUED] = "queued",
    [GLUE_ANSWER_SENT] = "sent",
    [GLUE_ANSWER_DECLINED] = "declined",
    [GLUE_ANSWER_REVOKED] = "revoked",
};

/* Lists are stored with a space between items, which neither addresses nor base64 contain. */
static GStrv get_list(GlueRows *rows, int column)
{
    const char *text = glue_rows_get_text(rows, column);

    return g_strsplit(text != NULL ? text : "", " ", -1);
}

void glue_answer_clear(GlueAnswer *answer)
{
    g_strfreev(answer->to);
    *answer = (GlueAnswer){0};
}

void glue_answer_load(GlueLedger *ledger, gint64 id, GlueAnswer *answer)
{
    g_autoptr(GlueRows) rows = glue_ledger_query(
        ledger, "SELECT state, time, recipients, encrypted FROM answer WHERE id = ?", "i", id);

    if (!glue_rows_next(rows))
        return;
    *answer = (GlueAnswer){id, GLUE_ANSWER_DECLINED, glue_rows_get_int(rows, 1), get_list(rows, 2),
                           glue_rows_get_int(rows, 3) != 0};
    for (guint state = 0; state < G_N_ELEMENTS(states); state++) {
        if (g_strcmp0(glue_rows_get_text(rows, 0), states[state]) == 0)
            answer->state = state;
    }
}

void glue_answer_find(GlueLedger *ledger, const GPtrArray *keys, GlueAnswer *answer)
{
    gint64 id = 0;

    for (guint i = 0; id == 0 && i < keys->len; i++)
        id = glue_ledger_run(ledger, "SELECT answer FROM answered WHERE request = ?", "b",
                             keys->pdata[i]);
    if (id != 0)
        glue_answer_load(ledger, id, answer);
}

char *glue_answer_dup_text(const GlueAnswer *answer)
{
    g_autofree char *to = g_strjoinv(", ", answer->to);
    g_autofree char *time = glue_time_dup_text(answer->time);

    switch (answer->state) {
    case GLUE_ANSWER_QUEUED:
        return g_strdup_printf(_("A signed receipt is waiting to be sent to %s."), to);
    case GLUE_ANSWER_SENT:
        return g_strdup_printf(_("A signed receipt was sent to %s (%s)."), to, time);
    case GLUE_ANSWER_REVOKED:
        return g_strdup(_("No receipt was sent, because the signer's certificate is revoked. Do "
                          "not trust this message."));
    default:
        return g_strdup_printf(_("You declined to send a signed receipt (%s)."), time);
    }
}

JsonObject *glue_answer_describe(const GlueAnswer *answer)
{
    JsonObject *object = json_object_new();

    json_object_set_int_member(object, "id", answer->id);
    glue_json_set_string(object, "state", states[answer->state]);
    glue_report_time(object, "time", answer->time);
    glue_json_set_strv(object, "to", answer->to);
    json_object_set_boolean_member(object, "encrypted", answer->encrypted);
    glue_json_take_string(object, "text", glue_answer_dup_text(answer));
    return object;
}

/* Kept until the receipt has gone, for the host to check revocation with. */
static char *encode_chain(const EssSigner *signer)
{
    g_autoptr(GPtrArray) chain = ess_certificate_dup_chain(ess_signer_get_certificate(signer));
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < chain->len; i++) {
        g_autoptr(GBytes) der = ess_certificate_dup_der(chain->pdata[i]);
        g_autofree char *base64 =
            g_base64_encode(g_bytes_get_data(der, NULL), g_bytes_get_size(der));

        g_string_append_printf(text, "%s%s", i > 0 ? " " : "", base64);
    }
    return g_string_free(text, FALSE);
}

static gint64 add_queued(GlueLedger *ledger, const GlueOutgoingReceipt *receipt)
{
    g_autofree char *to = g_strjoinv(" ", receipt->to);
    g_autofree char *chain = encode_chain(receipt->requester);
    gboolean valid = ess_signer_get_status(receipt->requester) == ESS_SIGNER_VALID;

    return glue_ledger_run(ledger,
                           "INSERT INTO answer (state, time, sender, recipients, remaining,"
                           " encrypted, mail, chain, requester_valid)"
                           " VALUES ('queued', ?1, ?2, ?3, ?3, ?4, ?5, ?6, ?7) RETURNING id",
                           "ittibti", glue_ledger_now(), receipt->from, to,
                           (gint64)receipt->encrypted, receipt->mail, chain, (gint64)valid);
}

gint64 glue_answer_add(GlueLedger *ledger, const GPtrArray *keys,
                       const GlueOutgoingReceipt *receipt)
{
    gint64 id =
        receipt != NULL
            ? add_queued(ledger, receipt)
            : glue_ledger_run(
                  ledger, "INSERT INTO answer (state, time) VALUES ('declined', ?) RETURNING id",
                  "i", glue_ledger_now());

    for (guint i = 0; i < keys->len; i++)
        glue_ledger_run(ledger, "INSERT OR IGNORE INTO answered VALUES (?, ?)", "bi",
                        keys->pdata[i], id);
    return id;
}

void glue_answer_close(GlueLedger *ledger, gint64 id, GlueAnswerState state)
{
    glue_ledger_run(ledger,
                    "UPDATE answer SET state = ?, time = ?, remaining = NULL, mail = NULL,"
                    " chain = NULL WHERE id = ? AND state = 'queued'",
                    "tii", states[state], glue_ledger_now(), id);
}

static GStrv dup_remaining(GlueLedger *ledger, gint64 id)
{
    g_autoptr(GlueRows) rows =
        glue_ledger_query(ledger, "SELECT remaining FROM answer WHERE id = ?", "i", id);

    return glue_rows_next(rows) ? get_list(rows, 0) : g_new0(char *, 1);
}

void glue_answer_note_delivery(GlueLedger *ledger, gint64 id, char **delivered)
{
    g_auto(GStrv) before = dup_remaining(ledger, id);
    g_autoptr(GString) after = g_string_new(NULL);

    for (char **address = before; *address != NULL; address++) {
        if (!g_strv_contains((const char *const *)delivered, *address))
            g_string_append_printf(after, "%s%s", after->len > 0 ? " " : "", *address);
    }
    if (after->len == 0)
        glue_answer_close(ledger, id, GLUE_ANSWER_SENT);
    else
        glue_ledger_run(ledger, "UPDATE answer SET remaining = ? WHERE id = ?", "ti", after->str,
                        id);
}

GBytes *glue_answer_dup_queued(GlueLedger *ledger, gint64 id, JsonObject *object)
{
    g_autoptr(GlueRows) rows =
        glue_ledger_query(ledger,
                          "SELECT sender, remaining, chain, requester_valid, mail FROM answer"
                          " WHERE id = ? AND state = 'queued'",
                          "i", id);

    if (!glue_rows_next(rows))
        return NULL;

    g_auto(GStrv) remaining = get_list(rows, 1);
    g_auto(GStrv) chain = get_list(rows, 2);

    glue_json_set_string(object, "from", glue_rows_get_text(rows, 0));
    glue_json_set_strv(object, "remaining", remaining);
    glue_json_set_strv(object, "chain", chain);
    json_object_set_boolean_member(object, "requester_valid", glue_rows_get_int(rows, 3) != 0);
    return glue_rows_dup_bytes(rows, 4);
}

void glue_answer_list_queued(GlueLedger *ledger, JsonArray *array)
{
    g_autoptr(GlueRows) rows =
        glue_ledger_query(ledger, "SELECT id FROM answer WHERE state = 'queued' ORDER BY id", "");

    while (glue_rows_next(rows)) {
        g_auto(GlueAnswer) answer = {0};

        glue_answer_load(ledger, glue_rows_get_int(rows, 0), &answer);
        if (answer.id != 0)
            json_array_add_object_element(array, glue_answer_describe(&answer));
    }
}
