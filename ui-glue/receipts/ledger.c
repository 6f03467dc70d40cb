#include "ui-glue/receipts/ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ui-glue/files.h"

#define APPLICATION_ID 1163088716 /* "ESSL" */
#define VERSION 1
#define READ_PATIENCE_MS 5000 /* A reader may be the UI thread. */
#define WRITE_PATIENCE_MS 30000

/* docs/receipts.md describes the tables. */
static const char *const schema[] = {
    "CREATE TABLE answer (id INTEGER PRIMARY KEY AUTOINCREMENT, state TEXT NOT NULL,"
    " time INTEGER NOT NULL, sender TEXT, recipients TEXT, encrypted INTEGER,"
    " remaining TEXT, mail BLOB, chain TEXT, requester_valid INTEGER)",
    "CREATE INDEX answer_queued ON answer (id) WHERE state = 'queued'",
    "CREATE TABLE answered (request BLOB PRIMARY KEY, answer INTEGER NOT NULL) WITHOUT ROWID",
    "CREATE TABLE sent (id INTEGER PRIMARY KEY, message_id TEXT, subject TEXT,"
    " time INTEGER NOT NULL, receipts_from TEXT NOT NULL)",
    "CREATE TABLE request (receipt BLOB PRIMARY KEY, identifier BLOB NOT NULL,"
    " msg_sig_digest BLOB NOT NULL, sent INTEGER NOT NULL) WITHOUT ROWID",
    "CREATE INDEX request_identifier ON request (identifier)",
    "CREATE INDEX request_sent ON request (sent)",
    "CREATE TABLE asked (sent INTEGER NOT NULL, position INTEGER NOT NULL, address TEXT,"
    " names BLOB, receipt INTEGER, PRIMARY KEY (sent, position)) WITHOUT ROWID",
    "CREATE TABLE receipt (id INTEGER PRIMARY KEY, sent INTEGER NOT NULL,"
    " fingerprint TEXT NOT NULL, signer TEXT NOT NULL, asked INTEGER NOT NULL,"
    " signing_time INTEGER NOT NULL, arrival_time INTEGER NOT NULL, mail BLOB NOT NULL,"
    " UNIQUE (sent, fingerprint))",
    "CREATE TABLE waiting (id INTEGER PRIMARY KEY, digest TEXT NOT NULL UNIQUE, identifier BLOB,"
    " in_reply_to TEXT, mail BLOB NOT NULL)",
    "PRAGMA application_id = " G_STRINGIFY(APPLICATION_ID),
    "PRAGMA user_version = " G_STRINGIFY(VERSION),
};

struct GlueLedger {
    char *path;
    sqlite3 *database; /* NULL for a ledger that does not exist yet. */
    GError *fault;
};

struct GlueRows {
    GlueLedger *ledger;
    sqlite3_stmt *statement;
};

static void note_damage(GlueLedger *ledger)
{
    if (ledger->fault == NULL)
        glue_fail(&ledger->fault, GLUE_ERROR_PROFILE,
                  _("The receipt ledger %s is damaged and has been left as it is. Restore it from "
                    "a backup, or move it away to start a new one."),
                  ledger->path);
}

static void note_failure(GlueLedger *ledger, const char *cause)
{
    if (ledger->fault == NULL)
        glue_fail(&ledger->fault, GLUE_ERROR_FAILED,
                  _("Cannot use the receipt ledger %s: %s. It is unchanged; check the disk and try "
                    "again."),
                  ledger->path, cause);
}

static void note_result(GlueLedger *ledger, int result)
{
    /* The statements are fixed, so SQLITE_ERROR means that the tables are not ours. */
    if (result == SQLITE_CORRUPT || result == SQLITE_NOTADB || result == SQLITE_ERROR)
        note_damage(ledger);
    else if (result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE)
        note_failure(ledger, sqlite3_errstr(result));
}

static int bind_bytes(sqlite3_stmt *statement, int index, GBytes *bytes)
{
    gsize size = 0;
    const void *data = bytes != NULL ? g_bytes_get_data(bytes, &size) : NULL;

    if (bytes == NULL)
        return sqlite3_bind_null(statement, index);
    return sqlite3_bind_blob64(statement, index, size > 0 ? data : "", size, SQLITE_TRANSIENT);
}

static GlueRows *prepare(GlueLedger *ledger, const char *sql, const char *types, va_list values)
{
    GlueRows *rows = g_new0(GlueRows, 1);

    rows->ledger = ledger;
    if (ledger->database == NULL || ledger->fault != NULL)
        return rows;

    int result = sqlite3_prepare_v2(ledger->database, sql, -1, &rows->statement, NULL);

    for (int i = 0; result == SQLITE_OK && types[i] != '\0'; i++) {
        if (types[i] == 'i')
            result = sqlite3_bind_int64(rows->statement, i + 1, va_arg(values, gint64));
        else if (types[i] == 'b')
            result = bind_bytes(rows->statement, i + 1, va_arg(values, GBytes *));
        else
            result = sqlite3_bind_text(rows->statement, i + 1, va_arg(values, const char *), -1,
                                       SQLITE_TRANSIENT);
    }
    note_result(ledger, result);
    return rows;
}

GlueRows *glue_ledger_query(GlueLedger *ledger, const char *sql, const char *types, ...)
{
    va_list values;

    va_start(values, types);
    GlueRows *rows = prepare(ledger, sql, types, values);
    va_end(values);
    return rows;
}

gint64 glue_ledger_run(GlueLedger *ledger, const char *sql, const char *types, ...)
{
    va_list values;
    gint64 number = 0;

    va_start(values, types);
    g_autoptr(GlueRows) rows = prepare(ledger, sql, types, values);
    va_end(values);
    while (glue_rows_next(rows))
        number = glue_rows_get_int(rows, 0);
    return number;
}

gboolean glue_rows_next(GlueRows *rows)
{
    if (rows->statement == NULL || rows->ledger->fault != NULL)
        return FALSE;

    int result = sqlite3_step(rows->statement);

    note_result(rows->ledger, result);
    return result == SQLITE_ROW;
}

gint64 glue_rows_get_int(GlueRows *rows, int column)
{
    return sqlite3_column_int64(rows->statement, column);
}

const char *glue_rows_get_text(GlueRows *rows, int column)
{
    return (const char *)sqlite3_column_text(rows->statement, column);
}

GBytes *glue_rows_dup_bytes(GlueRows *rows, int column)
{
    const void *data = sqlite3_column_blob(rows->statement, column);

    return g_bytes_new(data, (gsize)sqlite3_column_bytes(rows->statement, column));
}

void glue_rows_free(GlueRows *rows)
{
    sqlite3_finalize(rows->statement);
    g_free(rows);
}

static gboolean report(GlueLedger *ledger, GError **error)
{
    if (ledger->fault != NULL)
        g_propagate_error(error, g_error_copy(ledger->fault));
    return ledger->fault == NULL;
}

gboolean glue_ledger_check(GlueLedger *ledger, GError **error)
{
    g_autoptr(GlueRows) rows = glue_ledger_query(ledger, "PRAGMA quick_check(1)", "");

    if (glue_rows_next(rows) && g_strcmp0(glue_rows_get_text(rows, 0), "ok") != 0)
        note_damage(ledger);
    return report(ledger, error);
}

/* Whether there is a file to open. SQLite would make one that others can read. */
static gboolean find_file(GlueLedger *ledger, const char *folder, GlueLedgerMode mode)
{
    struct stat status;

    if (mode == GLUE_LEDGER_WRITE && glue_folder_make(folder, &ledger->fault)) {
        /* Never opens an existing file: closing it would drop this process's locks on it. */
        int descriptor = open(ledger->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

        if (descriptor >= 0)
            close(descriptor);
        else if (errno != EEXIST)
            note_failure(ledger, g_strerror(errno));
    }
    if (stat(ledger->path, &status) == 0)
        return TRUE;
    if (errno != ENOENT || mode == GLUE_LEDGER_WRITE)
        note_failure(ledger, g_strerror(errno));
    return FALSE;
}

/* The default rollback journal is kept because, unlike a write-ahead log, reading makes no file. */
static void begin(GlueLedger *ledger, GlueLedgerMode mode)
{
    gboolean write = mode == GLUE_LEDGER_WRITE;

    /* A reader needs to write too, to undo what a killed writer left. */
    note_result(ledger,
                sqlite3_open_v2(ledger->path, &ledger->database, SQLITE_OPEN_READWRITE, NULL));
    if (ledger->fault != NULL)
        return;
    sqlite3_busy_timeout(ledger->database, write ? WRITE_PATIENCE_MS : READ_PATIENCE_MS);
    /* A commit is the removal of the journal, which only EXTRA waits for. */
    if (write)
        glue_ledger_run(ledger, "PRAGMA synchronous = EXTRA", "");
    glue_ledger_run(ledger, write ? "BEGIN IMMEDIATE" : "BEGIN", "");
}

/* Whether the file has our tables. FALSE without a fault means that it has none at all. */
static gboolean identify(GlueLedger *ledger)
{
    gint64 application = glue_ledger_run(ledger, "PRAGMA application_id", "");
    gint64 version = glue_ledger_run(ledger, "PRAGMA user_version", "");

    if (version > VERSION && ledger->fault == NULL)
        return glue_fail(&ledger->fault, GLUE_ERROR_PROFILE,
                         _("The receipt ledger %s is from a newer release of essmail and has been "
                           "left as it is. Upgrade essmail to use it."),
                         ledger->path);
    if (application == APPLICATION_ID && version == VERSION)
        return TRUE;
    if (application != 0 || version != 0 ||
        glue_ledger_run(ledger, "SELECT count(*) FROM sqlite_schema", "") != 0)
        note_damage(ledger);
    return FALSE;
}

/* Once a session, since it reads the whole file. */
static void check_before_writing(GlueLedger *ledger, EssmailSession *session)
{
    static const char key[] = "ledger-checked";

    if (glue_session_get_state(session, key) == NULL && glue_ledger_check(ledger, NULL))
        glue_session_set_state(session, key, g_strdup(ledger->path), g_free);
}

GlueLedger *glue_ledger_open(EssmailSession *session, GlueLedgerMode mode, GError **error)
{
    const char *folder = glue_session_get_folder(session);
    g_autoptr(GlueLedger) ledger = g_new0(GlueLedger, 1);

    ledger->path = g_build_filename(folder, "ledger.sqlite", NULL);
    if (find_file(ledger, folder, mode))
        begin(ledger, mode);

    if (identify(ledger)) {
        if (mode == GLUE_LEDGER_WRITE)
            check_before_writing(ledger, session);
    } else if (mode == GLUE_LEDGER_WRITE) {
        for (gsize i = 0; i < G_N_ELEMENTS(schema); i++)
            glue_ledger_run(ledger, schema[i], "");
    } else {
        g_clear_pointer(&ledger->database, sqlite3_close_v2);
    }
    return report(ledger, error) ? g_steal_pointer(&ledger) : NULL;
}

gboolean glue_ledger_finish(GlueLedger *ledger, GError **error)
{
    glue_ledger_run(ledger, "COMMIT", "");
    return report(ledger, error);
}

void glue_ledger_free(GlueLedger *ledger)
{
    if (ledger == NULL)
        return;
    sqlite3_close_v2(ledger->database);
    g_clear_error(&ledger->fault);
    g_free(ledger->path);
    g_free(ledger);
}
