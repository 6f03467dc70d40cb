#include "ui-glue/receipts/hold.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#define STATE_KEY "outbox-lock"

typedef struct {
    int descriptor;
    GHashTable *ids; /* Those held, since locking one again would succeed. */
} Holds;

/* Answer number n is held by a lock on byte n of an empty file. */
static int set_lock(int descriptor, gint64 id, short type)
{
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET, .l_start = id, .l_len = 1};

    /* This kind belongs to the descriptor, so it also tells two sessions in one process apart. */
    return fcntl(descriptor, F_OFD_SETLK, &lock);
}

static void free_holds(gpointer data)
{
    Holds *holds = data;

    close(holds->descriptor);
    g_hash_table_unref(holds->ids);
    g_free(holds);
}

static gboolean fail_to_lock(const char *path, GError **error)
{
    const char *cause = g_strerror(errno);

    return glue_fail(error, GLUE_ERROR_FAILED, _("Cannot lock %s: %s"), path, cause);
}

gboolean glue_hold_take(EssmailSession *session, gint64 id, gboolean *held, GError **error)
{
    g_autofree char *path = g_build_filename(glue_session_get_folder(session), "outbox.lock", NULL);
    Holds *holds = glue_session_get_state(session, STATE_KEY);

    *held = FALSE;
    if (holds == NULL) {
        int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

        if (descriptor < 0)
            return fail_to_lock(path, error);
        holds = g_new(Holds, 1);
        *holds =
            (Holds){descriptor, g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL)};
        glue_session_set_state(session, STATE_KEY, holds, free_holds);
    }
    if (set_lock(holds->descriptor, id, F_WRLCK) != 0)
        return errno == EAGAIN || errno == EACCES || fail_to_lock(path, error);
    *held = g_hash_table_add(holds->ids, g_memdup2(&id, sizeof id));
    return TRUE;
}

void glue_hold_release(EssmailSession *session, gint64 id)
{
    const Holds *holds = glue_session_get_state(session, STATE_KEY);

    if (holds != NULL && g_hash_table_remove(holds->ids, &id))
        set_lock(holds->descriptor, id, F_UNLCK);
}
