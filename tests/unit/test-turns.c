/* One call running alone among threads. */
#include "ui-glue/turns.h"

#define FOREVER (60 * G_TIME_SPAN_SECOND)
#define BRIEFLY (20 * G_TIME_SPAN_MILLISECOND)

typedef struct {
    GAsyncQueue *began;
    GAsyncQueue *may_end;
    GThread *thread;
} Other;

static gpointer run_other(gpointer data)
{
    Other *other = data;

    glue_turn_begin();
    g_async_queue_push(other->began, other);
    g_async_queue_pop(other->may_end);
    glue_turn_end();
    return NULL;
}

static void start(Other *other)
{
    other->began = g_async_queue_new();
    other->may_end = g_async_queue_new();
    other->thread = g_thread_new("other", run_other, other);
}

static void join(Other *other)
{
    g_thread_join(other->thread);
    g_async_queue_unref(other->began);
    g_async_queue_unref(other->may_end);
}

static void test_waits_for_a_running_call(void)
{
    Other other;

    start(&other);
    g_async_queue_pop(other.began);
    glue_turn_begin();
    g_assert_false(glue_turn_take_alone(BRIEFLY));
    glue_turn_share();

    g_async_queue_push(other.may_end, &other);
    g_assert_true(glue_turn_take_alone(FOREVER));
    glue_turn_share();
    glue_turn_end();
    join(&other);
}

static void test_holds_back_other_threads_only(void)
{
    Other other;

    glue_turn_begin();
    g_assert_true(glue_turn_take_alone(FOREVER));
    start(&other);
    g_assert_null(g_async_queue_timeout_pop(other.began, BRIEFLY));
    glue_turn_begin();
    glue_turn_end();

    glue_turn_share();
    g_assert_nonnull(g_async_queue_timeout_pop(other.began, FOREVER));
    glue_turn_end();
    g_async_queue_push(other.may_end, &other);
    join(&other);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/turns/alone/waits-for-a-running-call", test_waits_for_a_running_call);
    g_test_add_func("/turns/alone/holds-back-other-threads-only",
                    test_holds_back_other_threads_only);
    return g_test_run();
}
