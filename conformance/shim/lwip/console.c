/* SPDX-License-Identifier: MIT */
#include "console.h"

#include "application.h"
#include "host.h"
#include "interface.h"
#include "mesh.h"
#include "settings.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    LINE_SIZE = 4096,
    ANSWER_WAIT_MS = 5000,
    DONE = 'y',
    REFUSED = 'n'
};

static int console;

int console_start(void)
{
    console = host_socket(CONSOLE_PORT, 0);
    return console;
}

static bool carry_out(char *line)
{
    const char *command = strtok(line, " ");
    const char *address = strtok(NULL, " ");
    const char *payload = strtok(NULL, " ");
    if (!command || strtok(NULL, " ")) {
        return false;
    }
    if (strcmp(command, "reset") == 0 && !address) {
        mesh_reset(interface_deliver);
        return true;
    }
    return strcmp(command, "send") == 0 && address &&
           application_send(address, payload ? payload : "");
}

void console_poll(void)
{
    char line[LINE_SIZE];
    struct sockaddr_storage from;
    socklen_t from_size = sizeof from;
    ssize_t length =
        recvfrom(console, line, sizeof line - 1, 0, (struct sockaddr *)&from, &from_size);
    if (length >= 0) {
        line[length] = '\0';
        char answer = carry_out(line) ? DONE : REFUSED;
        sendto(console, &answer, 1, 0, (struct sockaddr *)&from, from_size);
    }
}

bool console_tell(int count, char *const *words)
{
    char line[LINE_SIZE];
    size_t length = 0;
    for (int i = 0; i < count; i++) {
        length += (size_t)snprintf(line + length, sizeof line - length, "%s ", words[i]);
        if (length >= sizeof line) {
            fputs("the command is too long\n", stderr);
            return false;
        }
    }
    struct pollfd router = {.fd = host_socket(0, CONSOLE_PORT), .events = POLLIN};
    if (router.fd < 0) {
        return false;
    }
    char answer = 0;
    if (send(router.fd, line, length, 0) < 0 || poll(&router, 1, ANSWER_WAIT_MS) != 1 ||
        recv(router.fd, &answer, 1, 0) != 1) {
        fputs("the router does not answer\n", stderr);
    } else if (answer != DONE) {
        fputs("the router refused; it takes `reset` and `send IPV6 HEX`\n", stderr);
    }
    close(router.fd);
    return answer == DONE;
}
