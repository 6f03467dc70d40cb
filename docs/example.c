/* cc example.c $(pkg-config --cflags --libs essmail) && ./a.out MESSAGE */
#include <essmail.h>
#include <glib.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    g_autofree char *mail = NULL;
    gsize size = 0;
    if (argc != 2 || !g_file_get_contents(argv[1], &mail, &size, NULL)) {
        fputs("Name a readable message file.\n", stderr);
        return 2;
    }
    EssmailSession *session = essmail_session_new(NULL); /* Thunderbird's default profile. */
    EssmailReply *reply = essmail_call(session, "read", NULL, (const uint8_t *)mail, size);
    puts(essmail_reply_json(reply));
    essmail_reply_free(reply);
    essmail_session_free(session);
    return 0;
}
