/* The lines of the pipe protocol, for both of its ends. */
#ifndef PIPE_LINES_H
#define PIPE_LINES_H

#include "wire_buffer.h"

#include <glib.h>

/* Room for a word and the greatest frame in hex, twice over. */
#define LINE_MAX_LENGTH (4 * (size_t)WIRE_BUFFER_SIZE)

typedef struct {
    int fd;
    bool ended;
    bool cut;         /* the last line was longer than LINE_MAX_LENGTH, its newline included */
    bool is_skipping; /* the rest of that line */
    size_t start;
    size_t end;
    char data[4 * LINE_MAX_LENGTH];
} LineReader;

void line_reader_init(LineReader *reader, int fd);
/* Reads from the descriptor once. */
void line_reader_fill(LineReader *reader);
/* The next whole line without its trailing white space, or NULL. Valid until the next call. */
char *line_reader_next(LineReader *reader);

/* Cuts the first word off `line`, and leaves the rest there. */
char *line_take_word(char **line);
/* Strips leading white space. Returns the text of a `# ` line, or NULL for another kind. */
char *line_log_text(char *line);

void hex_append(GString *line, WireSpan octets);
/* Replaces `out`. False unless `hex` is whole octets that fit. */
bool hex_read(const char *hex, WireBuffer *out);

#endif
