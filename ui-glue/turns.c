#include "ui-glue/turns.h"

#define NEWCOMER_PATIENCE (10 * G_TIME_SPAN_SECOND)

static GMutex mutex;
static GCond changed;
static guint calls;    /* Running, on all threads. */
static GThread *alone; /* The thread that wants the others to wait, or NULL. */
static _Thread_local guint own_calls;

void glue_turn_begin(void)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);
    gint64 deadline = g_get_monotonic_time() + NEWCOMER_PATIENCE;

    while (alone != NULL && own_calls == 0 && g_cond_wait_until(&changed, &mutex, deadline))
        continue;
    calls++;
    own_calls++;
}

void glue_turn_end(void)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);

    calls--;
    own_calls--;
    g_cond_broadcast(&changed);
}

gboolean glue_turn_take_alone(GTimeSpan patience)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);
    gint64 deadline = g_get_monotonic_time() + patience;

    alone = g_thread_self();
    while (calls > own_calls && g_cond_wait_until(&changed, &mutex, deadline))
        continue;
    return calls == own_calls;
}

void glue_turn_share(void)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);

    if (alone == g_thread_self())
        alone = NULL;
    g_cond_broadcast(&changed);
}
