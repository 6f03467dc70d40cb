/* One run of the command. Only the framework looks inside. */
#pragma once

#include "plugin/cli/cli.h"

struct Cli {
    char *profile;
    char *password_file;
    gboolean system;
    const CliCommand *command; /* NULL until it is known. */
    EssmailSession *session;   /* NULL until the first call. */
    gboolean input_taken;      /* Whether standard input has been read. */
    int failure;
};

/* Flushes standard output, and returns FALSE if anything printed was lost. */
gboolean cli_flush(Cli *cli);
