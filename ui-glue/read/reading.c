#include "ui-glue/read/reading.h"

#define STATE_KEY "read.last"

/* Certificates expire and cards are pulled out without any file changing. */
#define REMEMBERED_FOR (60 * G_TIME_SPAN_SECOND)

static gboolean lookup_policy(gpointer session, const char *oid, EssPolicy **policy, GError **error)
{
    GlueProfile *profile = glue_profile_get(session, error);

    return profile != NULL && glue_profile_lookup_policy(profile, oid, policy, error);
}

static gboolean dup_clearance(gpointer session, const char *oid, EssClearance **clearance,
                              GError **error)
{
    GlueProfile *profile = glue_profile_get(session, error);

    return profile != NULL && glue_profile_dup_clearance(profile, oid, clearance, error);
}

static gboolean trusts_translator(gpointer session, EssCertificate *certificate,
                                  const char *from_oid, const char *to_oid)
{
    GlueProfile *profile = glue_profile_get(session, NULL);

    return profile != NULL &&
           glue_profile_trusts_translator(profile, certificate, from_oid, to_oid);
}

GlueReader glue_reader_for_user(EssmailSession *session)
{
    GlueProfile *profile = glue_profile_get(session, NULL);
    GlueReader reader = {{0}, lookup_policy, dup_clearance, trusts_translator, session};

    if (profile != NULL)
        reader.settings = *glue_profile_get_settings(profile);
    return reader;
}

static void reading_clear(gpointer data)
{
    GlueReading *reading = data;

    glue_verdict_free(reading->verdict);
    ess_message_free(reading->message);
}

void glue_reading_unref(GlueReading *reading)
{
    g_rc_box_release_full(reading, reading_clear);
}

GlueReading *glue_read_with(EssmailSession *session, GBytes *bytes, EssReadOptions *options)
{
    GlueReading *reading = g_rc_box_new0(GlueReading);
    GlueReader reader = glue_reader_for_user(session);
    g_autoptr(GError) error = NULL;

    if (glue_session_need_nss(session, &error)) {
        ess_read_options_set_decrypt_func(options, glue_may_decrypt, &reader);
        reading->message = ess_message_read(bytes, options);
        ess_read_options_set_decrypt_func(options, NULL, NULL);
        reading->verdict = glue_decide(reading->message, &reader);
        return reading;
    }

    g_autoptr(GBytes) nothing = g_bytes_new_static("", 0);
    reading->message = ess_message_read(nothing, NULL);
    reading->verdict = glue_verdict_new();
    glue_verdict_add_finding(reading->verdict, GLUE_REASON_ERROR, GLUE_ACCESS_DENY, error->message);
    reading->verdict->own_access = GLUE_ACCESS_DENY;
    return reading;
}

/*
 * One message only, and dropped before another is read: the certificates that it carries stay known
 * to NSS while it lives, and must not shadow those of other mail.
 */
typedef struct {
    GlueReading *reading;
    GBytes *bytes;
    char *stamp;
    gboolean locked;
    gint64 time;
} Last;

static void forget(Last *last)
{
    g_clear_pointer(&last->reading, glue_reading_unref);
    g_clear_pointer(&last->bytes, g_bytes_unref);
    g_clear_pointer(&last->stamp, g_free);
}

static void last_free(gpointer last)
{
    forget(last);
    g_free(last);
}

static Last *get_last(EssmailSession *session)
{
    Last *last = glue_session_get_state(session, STATE_KEY);

    if (last == NULL) {
        last = g_new0(Last, 1);
        glue_session_set_state(session, STATE_KEY, last, last_free);
    }
    return last;
}

static gboolean still_holds(const Last *last, EssmailSession *session, GBytes *bytes)
{
    return last->reading != NULL && g_get_monotonic_time() - last->time < REMEMBERED_FOR &&
           g_str_equal(last->stamp, glue_profile_get_stamp(session)) &&
           last->locked == ess_database_is_locked() && g_bytes_equal(last->bytes, bytes);
}

/* A failure may pass, as when the password prompt was cancelled. */
static gboolean is_settled(const GlueReading *reading)
{
    for (guint i = 0; i < reading->verdict->findings->len; i++) {
        GlueReason reason = ((const GlueFinding *)reading->verdict->findings->pdata[i])->reason;

        if (reason >= GLUE_REASON_CANNOT_DECRYPT)
            return FALSE;
    }
    return TRUE;
}

static GlueReading *read_flags(EssmailSession *session, GBytes *bytes, EssReadFlags flags)
{
    g_autoptr(EssReadOptions) options = ess_read_options_new(flags);

    return glue_read_with(session, bytes, options);
}

GlueReading *glue_read(EssmailSession *session, GBytes *bytes, EssReadFlags flags)
{
    gsize size = 0;
    gconstpointer data = g_bytes_get_data(bytes, &size);

    if (!glue_session_is_hosted(session))
        return read_flags(session, bytes, flags);

    Last *last = get_last(session);
    if (still_holds(last, session, bytes)) {
        if (flags & ESS_READ_NO_DECRYPT && ess_message_is_encrypted(last->reading->message))
            return read_flags(session, bytes, flags);
        return g_rc_box_acquire(last->reading);
    }
    forget(last);

    /* The host's memory is ours only for this call. */
    gpointer copy =
        flags & ESS_READ_NO_DECRYPT || size > ESS_MAX_MESSAGE_SIZE ? NULL : g_try_malloc(size);
    if (copy == NULL)
        return read_flags(session, bytes, flags);

    g_autoptr(GBytes) own = g_bytes_new_take(memcpy(copy, data, size), size);
    g_autofree char *stamp = g_strdup(glue_profile_get_stamp(session));
    GlueReading *reading = read_flags(session, own, flags | ESS_READ_KEEP_LAYERS);

    forget(last);
    if (is_settled(reading))
        *last = (Last){g_rc_box_acquire(reading), g_steal_pointer(&own), g_steal_pointer(&stamp),
                       ess_database_is_locked(), g_get_monotonic_time()};
    return reading;
}
