#include "pipe_lines.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

void line_reader_init(LineReader *reader, int fd)
{
    reader->fd = fd;
    reader->ended = false;
    reader->cut = false;
    reader->is_skipping = false;
    reader->start = 0;
    reader->end = 0;
}

void line_reader_fill(LineReader *reader)
{
    memmove(reader->data, reader->data + reader->start, reader->end - reader->start);
    reader->end -= reader->start;
    reader->start = 0;
    size_t room = sizeof reader->data - 1 - reader->end;
    if (room == 0) {
        return;
    }
    ssize_t count = read(reader->fd, reader->data + reader->end, room);
    if (count > 0) {
        reader->end += (size_t)count;
    } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
        reader->ended = true;
    }
}

static void skip_rest(LineReader *reader)
{
    const char *newline = memchr(reader->data + reader->start, '\n', reader->end - reader->start);
    reader->start = newline ? (size_t)(newline + 1 - reader->data) : reader->end;
    reader->is_skipping = !newline;
}

char *line_reader_next(LineReader *reader)
{
    if (reader->is_skipping) {
        skip_rest(reader);
    }
    char *line = reader->data + reader->start;
    size_t available = reader->end - reader->start;
    const char *newline = memchr(line, '\n', MIN(available, LINE_MAX_LENGTH));
    reader->cut = !newline && available >= LINE_MAX_LENGTH;
    if (!newline && !reader->cut && !(reader->ended && available)) {
        return NULL;
    }
    size_t length = newline ? (size_t)(newline - line) : MIN(available, LINE_MAX_LENGTH - 1);
    reader->start += MIN(length + 1, available);
    reader->is_skipping = reader->cut;
    for (size_t i = 0; i < length; i++) {
        line[i] = line[i] ? line[i] : '?'; /* a NUL would hide the rest of the line */
    }
    line[length] = '\0';
    return g_strchomp(line);
}

char *line_take_word(char **line)
{
    char *word = *line + strspn(*line, " \t");
    char *rest = word + strcspn(word, " \t");
    if (*rest) {
        *rest++ = '\0';
    }
    *line = rest + strspn(rest, " \t");
    return word;
}

char *line_log_text(char *line)
{
    return *g_strchug(line) == '#' ? g_strchug(line + 1) : NULL;
}

void hex_append(GString *line, WireSpan octets)
{
    static const char digits[] = "0123456789abcdef";
    size_t at = line->len;
    g_string_set_size(line, at + 2 * octets.length);
    for (size_t i = 0; i < octets.length; i++) {
        line->str[at++] = digits[octets.data[i] >> 4];
        line->str[at++] = digits[octets.data[i] & 0xF];
    }
}

bool hex_read(const char *hex, WireBuffer *out)
{
    wire_buffer_clear(out);
    for (; *hex; hex += 2) {
        int high = g_ascii_xdigit_value(hex[0]);
        int low = g_ascii_xdigit_value(hex[1]);
        if (high < 0 || low < 0 || out->length == WIRE_BUFFER_SIZE) {
            return false;
        }
        out->data[out->length++] = (uint8_t)(high << 4 | low);
    }
    return true;
}
