/* essmail list. A mail server may pass standard error on to the sender, so the log is separate. */
#include "plugin/cli/cli.h"
#include "plugin/cli/sendmail.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

static char *address;
static char *members;
static char *posters;
static char *receipt_policy;
static char *owner;
static char *sendmail;
static char *log_path;
static gboolean quiet;
static gboolean to_stdout;

static const GOptionEntry options[] = {
    {"as", 0, 0, G_OPTION_ARG_STRING, &address, N_("The list's address"), N_("ADDRESS")},
    {"members", 0, 0, G_OPTION_ARG_FILENAME, &members, N_("The members, one address a line"),
     N_("FILE")},
    {"posters", 0, 0, G_OPTION_ARG_FILENAME, &posters,
     N_("Take only mail signed by one of these addresses"), N_("FILE")},
    {"receipt-policy", 0, 0, G_OPTION_ARG_STRING, &receipt_policy,
     N_("none, instead-of=ADDRESS,… or in-addition-to=ADDRESS,…"), N_("POLICY")},
    {"owner", 0, 0, G_OPTION_ARG_STRING, &owner,
     N_("Who gets bounces and alerts; by default, owner- before the list's address"),
     N_("ADDRESS")},
    {"sendmail", 0, 0, G_OPTION_ARG_FILENAME, &sendmail, N_("The program that takes the mail"),
     N_("FILE")},
    {"log", 0, 0, G_OPTION_ARG_FILENAME, &log_path, N_("Log to this file instead of syslog"),
     N_("FILE")},
    {"quiet", 0, 0, G_OPTION_ARG_NONE, &quiet, N_("Name skipped members only in the log"), NULL},
    {"stdout", 0, 0, G_OPTION_ARG_NONE, &to_stdout, N_("Print the mail instead of sending it"),
     NULL},
    G_OPTION_ENTRY_NULL,
};

static int log_file = -1;

static void write_log(int priority, const char *text)
{
    g_autofree char *joined = g_strjoin(": ", address, text, NULL);
    g_autofree char *line = ess_text_clean(joined);

    if (log_file < 0) {
        syslog(LOG_MAIL | priority, "%s", line);
        return;
    }

    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *time = g_date_time_format(now, "%FT%TZ");
    dprintf(log_file, "%s essmail[%d]: %s\n", time, (int)getpid(), line);
}

static void report(const char *text, gboolean aloud)
{
    write_log(LOG_WARNING, text);
    if (aloud)
        cli_warn("%s", text);
}

static void report_all(JsonObject *outcome, const char *name, gboolean aloud)
{
    g_auto(GStrv) sentences = glue_json_dup_strv(outcome, name);

    for (char **text = sentences; *text != NULL; text++)
        report(*text, aloud);
}

static void report_outcome(JsonObject *outcome, gboolean aloud)
{
    JsonArray *skipped = glue_json_get_array(outcome, "skipped");

    report_all(outcome, "complaints", aloud);
    for (guint i = 0; i < glue_json_length(skipped); i++) {
        JsonObject *member = glue_json_object_at(skipped, i);
        g_autofree char *text = g_strdup_printf(
            _("Skipped %s (%s). %s"), glue_json_get_string(member, "address"),
            glue_json_get_string(member, "reason"), glue_json_get_string(member, "text"));

        report(text, aloud);
    }
    report_all(outcome, "notes", FALSE);
}

static gboolean hand_over(const char *sender, char *const *recipients, const guint8 *mail,
                          gsize size)
{
    g_autoptr(GError) error = NULL;

    if (cli_sendmail(sendmail, sender, recipients, mail, size, &error))
        return TRUE;

    g_autofree char *text = g_strdup_printf(_("sendmail failed: %s"), error->message);
    write_log(LOG_ERR, text);
    return FALSE;
}

static int refuse(Cli *cli, JsonObject *error)
{
    const char *alert = glue_json_get_string(error, "alert");
    char *recipients[] = {(char *)glue_json_get_string(error, "owner"), NULL};

    report_outcome(error, to_stdout && !quiet);
    if (alert != NULL && !to_stdout)
        hand_over("<>", recipients, (const guint8 *)alert, strlen(alert));
    return cli_fail(cli, glue_json_get_string(error, "code"), "%s",
                    glue_json_get_string(error, "message"));
}

static int deliver(Cli *cli, const CliReply *reply)
{
    g_auto(GStrv) recipients = glue_json_dup_strv(reply->json, "recipients");

    if (to_stdout && !cli_write(cli, "-", reply->data, reply->size))
        return cli_get_failure(cli);
    if (!to_stdout && !hand_over(glue_json_get_string(reply->json, "owner"), recipients,
                                 reply->data, reply->size))
        return cli_fail(cli, "failed", "%s",
                        _("sendmail did not take the list's mail. The list's log says why."));

    g_autofree char *text =
        g_strdup_printf(_("Distributed. Recipients: %u."), g_strv_length(recipients));
    report_outcome(reply->json, !quiet);
    write_log(LOG_INFO, text);
    return CLI_EXIT_DONE;
}

static int run_expand(Cli *cli, char **operands)
{
    if (address == NULL || members == NULL)
        return cli_fail(cli, "usage", "%s", _("Give --as and --members."));
    if (log_path == NULL)
        openlog("essmail", LOG_PID, LOG_MAIL);
    else
        log_file = open(log_path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    if (log_path != NULL && log_file < 0)
        return cli_fail(cli, "failed", _("Cannot write to %s: %s"), log_path, g_strerror(errno));

    g_autoptr(GBytes) input = cli_read(cli, operands[0], ESS_MAX_MESSAGE_SIZE);
    if (input == NULL)
        return cli_get_failure(cli);

    g_autoptr(JsonObject) arguments = json_object_new();
    glue_json_set_string(arguments, "as", address);
    glue_json_set_string(arguments, "members", members);
    glue_json_set_string(arguments, "posters", posters);
    glue_json_set_string(arguments, "receipt_policy", receipt_policy);
    glue_json_set_string(arguments, "owner", owner);

    g_autoptr(CliReply) reply = cli_try(cli, "list.expand", arguments, input);
    JsonObject *error = glue_json_get_object(reply->json, "error");
    return error != NULL ? refuse(cli, error) : deliver(cli, reply);
}

const CliCommand cli_list_commands[] = {
    {"list expand", N_("FILE"), N_("Pass a message on to the members of a mail list"), options,
     run_expand, CLI_SYSEXITS},
    {0},
};
