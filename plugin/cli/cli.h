/*
 * What a command is made of. Each group of commands is one file with one table.
 *
 * A helper that fails has already told the user, and has noted the exit status. So a command ends
 * `return cli_get_failure(cli);` as soon as one returns NULL or FALSE.
 */
#pragma once

#include "nss-ess/i18n.h"
#include "ui-glue/essmail.h"
#include "ui-glue/json.h"

enum {
    CLI_EXIT_DONE = 0,
    CLI_EXIT_REFUSED = 1,
    CLI_EXIT_USAGE = 2,
    CLI_EXIT_FAILED = 3,
};

typedef struct Cli Cli;

typedef enum {
    CLI_DEFAULT = 0,
    /* Failures exit as in sysexits.h: see cli_fail(). */
    CLI_SYSEXITS = 1 << 0,
} CliFlags;

typedef struct {
    const char *name;            /* One word or two: "read", "policy add". */
    const char *operands;        /* N_("FILE"), or NULL. Each word must be given, unless in []. */
    const char *summary;         /* N_("One line for --help") */
    const GOptionEntry *options; /* With N_() texts, or NULL. */
    int (*run)(Cli *cli, char **operands);
    CliFlags flags;
} CliCommand;

/* Each ends with an entry whose name is NULL. */
extern const CliCommand cli_read_commands[];
extern const CliCommand cli_seal_commands[];
extern const CliCommand cli_receipt_commands[];
extern const CliCommand cli_policy_commands[];
extern const CliCommand cli_clearance_commands[];
extern const CliCommand cli_trust_commands[];
extern const CliCommand cli_config_commands[];
extern const CliCommand cli_list_commands[];
extern const CliCommand cli_doctor_commands[];

/* ---- Failing -------------------------------------------------------------------------------- */

/*
 * Says why on standard error, and returns the exit status for `code`, an error code of the host
 * interface: 2 for "usage", 1 for "refused" and "locked", and otherwise 3. With CLI_SYSEXITS:
 * EX_USAGE, EX_NOPERM, EX_TEMPFAIL for "failed" and "profile", and otherwise EX_DATAERR.
 */
int cli_fail(Cli *cli, const char *code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The status of the last failure. */
int cli_get_failure(const Cli *cli);

/* ---- Calling the library -------------------------------------------------------------------- */

typedef struct {
    JsonObject *json;
    const guint8 *data; /* NULL if the operation made no bytes. */
    gsize size;
    EssmailReply *reply;
    GBytes *input;
} CliReply;

/* Runs an operation. `arguments` and `input` may be NULL. Returns NULL if it failed. */
CliReply *cli_call(Cli *cli, const char *operation, JsonObject *arguments, GBytes *input);

/* The same, but a failure is left to the caller, in the reply's "error". Never NULL. */
CliReply *cli_try(Cli *cli, const char *operation, JsonObject *arguments, GBytes *input);

void cli_reply_free(CliReply *reply);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CliReply, cli_reply_free)

/* ---- Input and output ----------------------------------------------------------------------- */

/* Maps a file, or reads standard input for "-". Refuses more than `limit` bytes. */
GBytes *cli_read(Cli *cli, const char *path, gsize limit);

/* The folder `name` beside the program, when it runs where it was built, or else `installed`. */
char *cli_find_data(const char *name, const char *installed);

/* Writes bytes as they are, to standard output for "-". A new file is the user's alone. */
gboolean cli_write(Cli *cli, const char *path, const guint8 *data, gsize size);

/*
 * Prints one line, and adds the line break. Control and bidirectional characters are replaced,
 * those in `format` too. A failed write is reported when the command ends.
 */
void cli_print(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* The same on standard error, after "essmail: ". */
void cli_warn(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Prints JSON, with the characters that could steer a terminal escaped. */
void cli_print_json(JsonObject *object);
