/*
 * The host interface of essmail: one user's view of labelled mail, as JSON and byte buffers.
 *
 * A host opens a session on a profile and calls operations by name. docs/host/ lists them.
 * Strings are UTF-8. A session and its replies belong to one thread at a time.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ESSMAIL_PUBLIC __attribute__((visibility("default")))

typedef struct EssmailSession EssmailSession;
typedef struct EssmailReply EssmailReply;

/*
 * Opens a session. `options_json` is NULL or an object, and each member is optional:
 *
 *   "profile"        The profile's folder. Without it, Thunderbird's default profile.
 *   "nss"            "open" (the default) starts NSS on the profile when it is first needed.
 *                    "host" says that the host has started NSS, and will shut it down.
 *   "password"       The primary password, with "open".
 *   "password_file"  A file whose first line is that password.
 *   "system"         true edits what the administrator sets, /etc/essmail, in place of a profile.
 *   "language"       The language of markings, such as "fr". Without it, that of the locale.
 *   "catalogue"      {"English text": "translation"}. Without it, gettext translates.
 *
 * Never returns NULL, and writes nothing. A fault in the options is reported by each call.
 */
ESSMAIL_PUBLIC EssmailSession *essmail_session_new(const char *options_json);

/* Free the session's replies first. Accepts NULL. */
ESSMAIL_PUBLIC void essmail_session_free(EssmailSession *session);

/*
 * Runs one operation. `arguments_json` is NULL or an object. `data` is NULL or `size` bytes, which
 * are not copied: keep them unchanged until the reply is freed. Never returns NULL.
 */
ESSMAIL_PUBLIC EssmailReply *essmail_call(EssmailSession *session, const char *operation,
                                          const char *arguments_json, const uint8_t *data,
                                          size_t size);

/*
 * The result, a JSON object that lives as long as the reply. A failure is
 * {"error": {"code": CODE, "message": TEXT}}, with a translated text that names the cause.
 */
ESSMAIL_PUBLIC const char *essmail_reply_json(const EssmailReply *reply);

/* The bytes that the operation made, or NULL. They live as long as the reply. */
ESSMAIL_PUBLIC const uint8_t *essmail_reply_data(const EssmailReply *reply, size_t *size);

/* Accepts NULL. */
ESSMAIL_PUBLIC void essmail_reply_free(EssmailReply *reply);

#ifdef __cplusplus
}
#endif
