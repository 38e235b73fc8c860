/* SPDX-License-Identifier: MIT */
#include "pipe_shim.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The longest line is `send`, an IPv6 address and the payload in hex. */
#define LINE_SIZE (2 * PIPE_SHIM_MAX_OCTETS + 64)

static const char hex_digits[] = "0123456789abcdef";

typedef struct {
    size_t length;
    uint8_t data[PIPE_SHIM_MAX_OCTETS];
} Octets;

static void say(const char *word, const uint8_t *octets, size_t length)
{
    printf("%s ", word);
    for (size_t i = 0; i < length; i++) {
        putchar(hex_digits[octets[i] >> 4]);
        putchar(hex_digits[octets[i] & 0xF]);
    }
    putchar('\n');
}

void pipe_shim_transmit(const uint8_t *frame, size_t length)
{
    say("tx", frame, length);
}

void pipe_shim_transmit_outside(const uint8_t *frame, size_t length)
{
    say("tx-outside", frame, length);
}

void pipe_shim_deliver(const uint8_t *payload, size_t length)
{
    say("deliver", payload, length);
}

void pipe_shim_log(const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\n");
        printf("# %.*s\n", (int)length, text);
        text += length + (text[length] == '\n');
    }
}

/* Cuts the first word off `*line`. It is empty at the line's end. */
static const char *take_word(char **line)
{
    char *word = *line + strspn(*line, " ");
    *line = word + strcspn(word, " \r\n");
    if (**line) {
        *(*line)++ = '\0';
    }
    return word;
}

static int digit_value(char digit)
{
    const char *found = digit ? strchr(hex_digits, tolower((unsigned char)digit)) : NULL;
    return found ? (int)(found - hex_digits) : -1;
}

static bool read_hex(const char *hex, Octets *octets)
{
    for (octets->length = 0; *hex; hex += 2) {
        int high = digit_value(hex[0]);
        int low = digit_value(hex[1]);
        if (high < 0 || low < 0 || octets->length == sizeof octets->data) {
            return false;
        }
        octets->data[octets->length++] = (uint8_t)(high << 4 | low);
    }
    return true;
}

static bool read_time(const char *digits, uint64_t *ms)
{
    char *end = NULL;
    errno = 0;
    *ms = strtoull(digits, &end, 10);
    return isdigit((unsigned char)*digits) && !*end && !errno;
}

/* False if the line is not understood, or the stack has no callback for it. */
static bool obey(const PipeShimStack *stack, char *line)
{
    static Octets octets;
    const char *word = take_word(&line);
    const char *argument = take_word(&line);
    bool is_ack = strcmp(word, "ack") == 0;
    uint8_t address[16];
    uint64_t ms = 0;

    if (strcmp(word, "reset") == 0 && stack->reset) {
        stack->reset(stack->context);
    } else if (strcmp(word, "time") == 0 && stack->set_time && read_time(argument, &ms)) {
        stack->set_time(stack->context, ms);
    } else if (strcmp(word, "rx") == 0 && stack->receive && read_hex(argument, &octets)) {
        stack->receive(stack->context, octets.data, octets.length);
    } else if ((is_ack || strcmp(word, "noack") == 0) && stack->transmit_done) {
        stack->transmit_done(stack->context, is_ack);
    } else if (strcmp(word, "send") == 0 && stack->send_udp &&
               inet_pton(AF_INET6, argument, address) == 1 && read_hex(take_word(&line), &octets)) {
        stack->send_udp(stack->context, address, octets.data, octets.length);
    } else if (strcmp(word, "rx-outside") == 0 && stack->receive_outside &&
               read_hex(argument, &octets)) {
        stack->receive_outside(stack->context, octets.data, octets.length);
    } else {
        return false;
    }
    return true;
}

/* Returns whether there was anything to skip. */
static bool skip_rest_of_line(void)
{
    bool skipped = false;
    for (int c = getchar(); c != EOF && c != '\n'; c = getchar()) {
        skipped = true;
    }
    return skipped;
}

int pipe_shim_serve(const PipeShimStack *stack)
{
    static char line[LINE_SIZE];
    while (fgets(line, sizeof line, stdin)) {
        bool is_too_long =
            strlen(line) == sizeof line - 1 && line[sizeof line - 2] != '\n' && skip_rest_of_line();
        puts(!is_too_long && obey(stack, line) ? "ok" : "unsupported");
        if (fflush(stdout) != 0) { /* the tester waits for the answer */
            return EXIT_FAILURE;
        }
    }
    return ferror(stdin) ? EXIT_FAILURE : EXIT_SUCCESS;
}
