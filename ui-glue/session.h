/* A session from the inside: its profile, NSS, its language, and what other folders keep in it. */
#pragma once

#include "ui-glue/essmail.h"

#include <glib.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssmailSession, essmail_session_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssmailReply, essmail_reply_free)

/* The profile's folder, which holds the NSS database. */
const char *glue_session_get_profile_folder(const EssmailSession *session);

/* Our folder inside it. It may not exist yet: see glue_folder_make(). */
const char *glue_session_get_folder(const EssmailSession *session);

/* The administrator's folder. It may not exist. */
const char *glue_session_get_system_folder(const EssmailSession *session);

/* Whether the session edits that folder, in place of a user's. */
gboolean glue_session_is_system(const EssmailSession *session);

/* The language for markings, such as "en" or "fr-CA". Never NULL. */
const char *glue_session_get_language(const EssmailSession *session);

/* Whether NSS belongs to a host such as Thunderbird. */
gboolean glue_session_is_hosted(const EssmailSession *session);

/* Starts NSS on the profile, unless it runs already. Call it before touching a certificate. */
gboolean glue_session_need_nss(EssmailSession *session, GError **error);

/* State that lasts as long as the session, or NULL. It is destroyed before NSS shuts down. */
gpointer glue_session_get_state(EssmailSession *session, const char *key);
void glue_session_set_state(EssmailSession *session, const char *key, gpointer state,
                            GDestroyNotify destroy);

/* Grows with each call, so that state can look at the disk once a call. */
guint64 glue_session_get_call_number(const EssmailSession *session);

/* These two go round each call. Entering fails if the options were faulty; leave even then. */
gboolean glue_session_enter(EssmailSession *session, GError **error);
void glue_session_leave(EssmailSession *session);
