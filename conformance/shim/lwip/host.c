/* SPDX-License-Identifier: MIT */
#include "host.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static struct sockaddr_in loopback(uint16_t port)
{
    return (struct sockaddr_in){
        .sin_family = AF_INET,
        .sin_port = htons(port),
        .sin_addr.s_addr = htonl(INADDR_LOOPBACK),
    };
}

int host_socket(uint16_t own_port, uint16_t peer_port)
{
    struct sockaddr_in own = loopback(own_port);
    struct sockaddr_in peer = loopback(peer_port);
    int fd = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
    if (fd >= 0 && bind(fd, (struct sockaddr *)&own, sizeof own) == 0 &&
        (peer_port == 0 || connect(fd, (struct sockaddr *)&peer, sizeof peer) == 0)) {
        return fd;
    }
    fprintf(stderr, "cannot open UDP port %u: %s\n", own_port, strerror(errno));
    if (fd >= 0) {
        close(fd);
    }
    return -1;
}
