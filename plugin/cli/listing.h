/* What the commands that list a part of the profile have in common. */
#pragma once

#include "plugin/cli/cli.h"

/* The options of a command whose only one is --json, and whether it was given. */
extern const GOptionEntry cli_json_options[];
extern gboolean cli_wants_json;

/*
 * Runs `operation`, and prints its result as JSON, or each object of the array `member`. `if_empty`
 * may be NULL. Returns the exit status.
 */
int cli_list(Cli *cli, const char *operation, const char *member, void (*print)(JsonObject *entry),
             const char *if_empty);

/* "NAME (OID)" from two members of `object`, or whichever of them it has. */
char *cli_name_policy(JsonObject *object, const char *name_member, const char *oid_member);

/* Prints an indented line with a heading and a string or array member, unless that is empty. */
void cli_print_field(const char *heading, JsonObject *object, const char *member);
