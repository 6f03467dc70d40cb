/* The essmail command: finds the command that was named, reads its options and runs it. */
#include "plugin/cli/state.h"

#include <langinfo.h>
#include <libintl.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static Cli run_state;
static gboolean wants_help;
static gboolean wants_version;

/* They may stand before or after the command's name. */
static const GOptionEntry global_options[] = {
    {"profile", 0, 0, G_OPTION_ARG_FILENAME, &run_state.profile,
     N_("The profile to use, if not Thunderbird's default"), N_("DIR")},
    {"password-file", 0, 0, G_OPTION_ARG_FILENAME, &run_state.password_file,
     N_("A file whose first line is the primary password"), N_("FILE")},
    {"system", 0, 0, G_OPTION_ARG_NONE, &run_state.system,
     N_("Edit what the administrator locks, in /etc/essmail"), NULL},
    {"help", 'h', 0, G_OPTION_ARG_NONE, &wants_help, N_("Show this help"), NULL},
    {"version", 0, 0, G_OPTION_ARG_NONE, &wants_version, N_("Show the version"), NULL},
    G_OPTION_ENTRY_NULL,
};

/* Text in and out is UTF-8, also under the bare locale that a mail server gives its filters. */
static void set_up_language(void)
{
    g_autofree char *catalogues = cli_find_data("locale", LOCALEDIR);

    (void)setlocale(LC_ALL, "");
    if (strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
        (void)setlocale(LC_CTYPE, "C.UTF-8");
    bindtextdomain(GETTEXT_PACKAGE, catalogues);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
}

/* The commands whose name is `word` or starts with it; all of them for NULL. */
static GPtrArray *list_commands(const char *word)
{
    const CliCommand *const tables[] = {
        cli_read_commands,   cli_seal_commands,      cli_receipt_commands,
        cli_policy_commands, cli_clearance_commands, cli_trust_commands,
        cli_config_commands, cli_list_commands,      cli_doctor_commands,
    };
    g_autofree char *prefix = word != NULL ? g_strconcat(word, " ", NULL) : g_strdup("");
    GPtrArray *commands = g_ptr_array_new();

    for (gsize i = 0; i < G_N_ELEMENTS(tables); i++) {
        for (const CliCommand *entry = tables[i]; entry->name != NULL; entry++) {
            if (g_strcmp0(entry->name, word) == 0 || g_str_has_prefix(entry->name, prefix))
                g_ptr_array_add(commands, (gpointer)entry);
        }
    }
    return commands;
}

/* Takes options out of `words`. Until the command is known, it stops at the first other word. */
static gboolean parse_options(Cli *cli, GStrv *words)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GError) error = NULL;

    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_set_strict_posix(context, cli->command == NULL);
    g_option_context_add_main_entries(context, global_options, NULL);
    if (cli->command != NULL && cli->command->options != NULL)
        g_option_context_add_main_entries(context, cli->command->options, NULL);
    if (g_option_context_parse_strv(context, words, &error))
        return TRUE;
    cli_fail(cli, "usage", "%s", error->message);
    return FALSE;
}

static void remove_word(GStrv words, guint index)
{
    g_free(words[index]);
    for (guint i = index; i == index || words[i - 1] != NULL; i++)
        words[i] = words[i + 1];
}

static void print_row(const char *left, const char *right)
{
    const glong column = 30;
    glong width = g_utf8_strlen(left, -1);

    if (width >= column)
        cli_print("  %s", left);
    cli_print("  %s%*s%s", width < column ? left : "",
              (int)(width < column ? column - width : column), "", right);
}

static void print_options(const char *heading, const GOptionEntry *options)
{
    cli_print("%s", "");
    cli_print("%s", heading);
    for (const GOptionEntry *option = options; option->long_name != NULL; option++) {
        const char *value = option->arg_description != NULL ? _(option->arg_description) : NULL;
        g_autofree char *name = g_strconcat("--", option->long_name, value ? " " : "", value, NULL);

        if ((option->flags & G_OPTION_FLAG_HIDDEN) == 0)
            print_row(name, _(option->description));
    }
}

static char *describe_command(const CliCommand *command)
{
    return g_strjoin(" ", command->name, command->operands ? _(command->operands) : NULL, NULL);
}

static int print_command_help(const CliCommand *command)
{
    g_autofree char *synopsis = describe_command(command);

    cli_print(_("Usage: essmail %s [OPTION]..."), synopsis);
    cli_print("%s", _(command->summary));
    if (command->options != NULL)
        print_options(_("Options:"), command->options);
    print_options(_("Options of every command:"), global_options);
    return CLI_EXIT_DONE;
}

static int print_overview(const GPtrArray *commands)
{
    cli_print("%s", _("Usage: essmail [--profile DIR] [--password-file FILE] COMMAND"));
    cli_print("%s", _("Security labels, signed receipts and mail lists for S/MIME (RFC 2634)."));
    cli_print("%s", "");
    cli_print("%s", _("Commands:"));
    for (guint i = 0; i < commands->len; i++) {
        const CliCommand *command = commands->pdata[i];
        g_autofree char *synopsis = describe_command(command);

        print_row(synopsis, _(command->summary));
    }
    print_options(_("Options of every command:"), global_options);
    cli_print("%s", "");
    cli_print("%s", _("FILE may be - for standard input. Each command has its own --help."));
    cli_print("%s",
              _("Exit status: 0 done or released, 1 refused, 2 usage, 3 bad input or failure."));
    return CLI_EXIT_DONE;
}

static int ask_for_command(Cli *cli, const GPtrArray *commands)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (guint i = 0; i < commands->len; i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "",
                               ((const CliCommand *)commands->pdata[i])->name);
    return cli_fail(cli, "usage", _("Name a command: %s."), names->str);
}

static int print_version(void)
{
    cli_print("essmail %s", ESSMAIL_VERSION);
    return CLI_EXIT_DONE;
}

static int run_command(Cli *cli, GStrv *words)
{
    const CliCommand *command = cli->command;

    if (!parse_options(cli, words))
        return cli_get_failure(cli);
    if (wants_version)
        return print_version();
    if (wants_help)
        return print_command_help(command);

    /* GOption leaves the "--" in place when an operand after it starts with a dash. */
    for (guint i = 1; (*words)[i] != NULL; i++) {
        if (strcmp((*words)[i], "--") == 0) {
            remove_word(*words, i);
            break;
        }
    }

    char **operands = *words + 1;
    guint count = g_strv_length(operands);
    g_auto(GStrv) wanted = g_strsplit(command->operands != NULL ? command->operands : "", " ", -1);
    guint most = g_strv_length(wanted);

    if (count < most && wanted[count][0] != '[')
        return cli_fail(cli, "usage", _("“%s” needs %s."), command->name, _(command->operands));
    if (count > most && (most == 0 || !g_str_has_suffix(wanted[most - 1], "...")))
        return cli_fail(cli, "usage", _("“%s” is one argument too many."), operands[most]);
    return command->run(cli, operands);
}

/* Reads the command's name word by word, with any global options between. */
static int run(Cli *cli, GStrv *words)
{
    g_autofree char *name = NULL;

    while (cli->command == NULL) {
        g_autoptr(GPtrArray) commands = list_commands(name);

        if (name != NULL && commands->len == 0)
            return cli_fail(cli, "usage", _("There is no command “%s”."), name);
        if (name != NULL && strcmp(((const CliCommand *)commands->pdata[0])->name, name) == 0) {
            cli->command = commands->pdata[0];
            break;
        }
        if (!parse_options(cli, words))
            return cli_get_failure(cli);
        if (wants_version)
            return print_version();

        const char *word = (*words)[1];
        if (word == NULL)
            return wants_help ? print_overview(commands) : ask_for_command(cli, commands);
        if (name == NULL && strcmp(word, "help") == 0) {
            wants_help = TRUE;
        } else {
            g_autofree char *start = g_steal_pointer(&name);

            name = start != NULL ? g_strconcat(start, " ", word, NULL) : g_strdup(word);
        }
        remove_word(*words, 1);
    }
    return run_command(cli, words);
}

int main(int argc, char **argv)
{
    g_auto(GStrv) words = argc > 0 ? g_strdupv(argv) : g_strsplit("essmail", " ", -1);
    Cli *cli = &run_state;

    /* A closed pipe or a file size limit is a write error to report, not a reason to die. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    g_set_prgname("essmail");
    set_up_language();

    int status = run(cli, &words);
    if (!cli_flush(cli))
        status = cli_get_failure(cli);
    essmail_session_free(cli->session);
    return status;
}
