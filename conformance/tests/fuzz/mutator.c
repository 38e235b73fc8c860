#include "mutator.h"

#include <stdbool.h>
#include <string.h>

typedef struct {
    size_t start;
    size_t length;
} Piece;

#define WORD_ENDS " \n,:[]{}"
#define LINE_ENDS "\n"

/* Values at the edges of what readers take, and YAML that they may not expect. */
static const char edge_words[] =
    "0 1 2 -1 31 32 33 127 255 256 1280 2047 8191 65535 65536 0xfffe 0xffff 4294967295 4294967296 "
    "9223372036854775807 18446744073709551616 0ms 1ms 10ms 0.001ms 66s 1440min 99999999999min 0% "
    "100% 1e308 nan inf true false ~ '' [] {} [[]] &a *a !!binary \"\\0\" \"\\e<&\" \"::\" "
    "\"::/0\" \"ff02::1\" 0x0000-0xffff %s%n "
    "a€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€";

static size_t below(GRand *random, size_t limit)
{
    return limit ? g_rand_int(random) % limit : 0;
}

static bool is_end(char letter, const char *ends)
{
    return letter && strchr(ends, letter);
}

/* A word or a line; with `ends` NULL, a few octets. */
static Piece pick(const char *text, size_t size, const char *ends, GRand *random)
{
    size_t start = below(random, size);
    if (!ends) {
        return (Piece){start, below(random, MIN(size - start, 32) + 1)};
    }
    size_t end = start;
    while (start > 0 && !is_end(text[start - 1], ends)) {
        start--;
    }
    while (end < size && !is_end(text[end], ends)) {
        end++;
    }
    return (Piece){start, end - start};
}

static void put(GString *input, Piece place, const char *text, size_t size, const char *ends,
                GRand *random)
{
    Piece piece = pick(text, size, ends, random);
    g_autofree char *copy = g_memdup2(size ? text + piece.start : "", piece.length);
    g_string_erase(input, (gssize)place.start, (gssize)place.length);
    g_string_insert_len(input, (gssize)place.start, copy ? copy : "", (gssize)piece.length);
}

static void change_octet(GString *input, GRand *random)
{
    static const guint8 edges[] = {0, 1, 2, 0x7F, 0x80, 0xFE, 0xFF};
    if (input->len) {
        guint8 *octet = (guint8 *)input->str + below(random, input->len);
        guint8 flipped = (guint8)(*octet ^ 1 << below(random, 8));
        *octet = below(random, 3) ? flipped : edges[below(random, sizeof edges)];
    }
}

static void change_text(GString *input, const char *other, size_t size, GRand *random)
{
    Piece word = pick(input->str, input->len, WORD_ENDS, random);
    Piece line = pick(input->str, input->len, LINE_ENDS, random);
    switch (below(random, 6)) {
    case 0:
        put(input, word, edge_words, sizeof edge_words - 1, " ", random);
        break;
    case 1:
        put(input, word, other, size, WORD_ENDS, random);
        break;
    case 2:
        put(input, line, other, size, LINE_ENDS, random);
        break;
    case 3:
        g_string_erase(input, (gssize)line.start, (gssize)line.length);
        break;
    default:
        g_string_insert_c(input, (gssize)line.start, '\n');
        put(input, (Piece){line.start, 0}, other, size, LINE_ENDS, random);
    }
}

void mutate(GString *input, const GPtrArray *seeds, GRand *random)
{
    for (size_t left = 1 + below(random, 3); left > 0; left--) {
        gsize size = input->len;
        const char *other = input->str;
        g_autofree char *same = NULL;
        if (g_rand_boolean(random)) {
            other = g_bytes_get_data(g_ptr_array_index(seeds, below(random, seeds->len)), &size);
        } else {
            same = g_memdup2(other, size + 1);
            other = same;
        }
        bool is_text = memchr(input->str, '\n', input->len) && !memchr(input->str, 0, input->len);
        if (is_text && below(random, 5)) {
            change_text(input, other, size, random);
        } else if (below(random, 4)) {
            change_octet(input, random);
        } else {
            put(input, pick(input->str, input->len, NULL, random), other, size, NULL, random);
        }
    }
}
