/*
 * Finding the bounds of headers and bodies, without copying. GMime interprets what is inside them,
 * but cannot say which bytes were signed.
 *
 * The rules are as lenient as Thunderbird's, since whatever it shows must be judged: a line ends
 * with CRLF, LF or CR, a header may have any junk in it, and NUL bytes count for nothing.
 */
#pragma once

#include "nss-ess/view.h"

typedef struct {
    EssView whole;
    EssView head; /* Without a byte-order mark and the blank line. */
    EssView body;
} MimeEntity;

typedef struct {
    EssView whole; /* With its folds and its line break. */
    EssView name;  /* Absent if the line is not a header. */
    EssView value;
} MimeField;

/* Takes one line off `input`, and returns it without its line break. */
EssView mime_take_line(EssView *input);

MimeEntity mime_entity_split(EssView bytes);

gboolean mime_next_field(EssView *head, MimeField *field);
gboolean mime_field_is(const MimeField *field, const char *name);
gboolean mime_field_is_well_named(const MimeField *field);
/* Whether it describes the body. */
gboolean mime_field_is_content(const MimeField *field);
/* Unfolded and trimmed. At most MIME_MAX_VALUE bytes: GMime is slow on absurd ones. */
char *mime_field_dup_value(const MimeField *field);
#define MIME_MAX_VALUE ((gsize)512 * 1024)

/* From the next line of `text` that gives a body's type, encoding or name; absent if none does. */
EssView mime_find_content_field(EssView text);

/* From the next line of `text` that starts with `prefix`; absent if none does. */
EssView mime_find_line(EssView text, const char *prefix);

/*
 * The multiparts that are open, innermost first. Looking for all their delimiters at once takes one
 * pass over a message, however deep it is.
 */
typedef struct MimeFrame {
    const struct MimeFrame *outer;
    const char *boundary;
} MimeFrame;

/* Takes `text` up to the next delimiter of any frame, and returns it without the last line break.
 */
EssView mime_take_part(EssView *text, const MimeFrame *frame);

typedef enum {
    MIME_NO_DELIMITER,
    MIME_DELIMITER,
    MIME_CLOSE_DELIMITER,
} MimeDelimiter;

/* Takes a delimiter line off `text`, if it is `frame`'s own and no outer frame's. */
MimeDelimiter mime_take_delimiter(EssView *text, const MimeFrame *frame);

/* As mime_entity_split(), but a delimiter ends the head too. The body is all that follows. */
MimeEntity mime_entity_split_in(EssView bytes, const MimeFrame *frame);

/* Steps through the body of one multipart. */
typedef struct {
    char *boundary;
    EssView preamble;
    EssView rest; /* After the last part, this is the epilogue. */
    gboolean more;
    gboolean closed; /* The closing delimiter was seen. */
} MimeParts;

void mime_parts_start(MimeParts *parts, EssView body, const char *boundary);
gboolean mime_parts_next(MimeParts *parts, EssView *part);
void mime_parts_clear(MimeParts *parts);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MimeParts, mime_parts_clear)
