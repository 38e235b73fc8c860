/* Why the network refuses the tester's datagrams. */
#include "examination_parts.h"

#include <errno.h>

/*
 * A socket that is connected to another peer refuses us as if it were not there. On this machine
 * Linux shows it. Returns that peer as HOST:PORT, or NULL.
 */
static char *find_fixed_peer(const DeviceEndpoint *address)
{
    static const char *const tables[][2] = {{"/proc/net/udp", "127.0.0.1"},
                                            {"/proc/net/udp6", "[::1]"}};
    bool is_local = g_str_has_prefix(address->host, "127.") || g_str_equal(address->host, "::1") ||
                    g_str_equal(address->host, "localhost");
    /* The local port, a loopback address in either byte order, and the far port. */
    g_autofree char *pattern = g_strdup_printf(
        ": \\w+:%04X (?:0100007F|7F000001|0{24}(?:01000000|00000001)):(\\w{4}) 01 ", address->port);
    g_autoptr(GRegex) connected = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    for (size_t i = 0; is_local && i < G_N_ELEMENTS(tables); i++) {
        g_autofree char *table = NULL;
        g_autoptr(GMatchInfo) match = NULL;
        if (g_file_get_contents(tables[i][0], &table, NULL, NULL) &&
            g_regex_match(connected, table, 0, &match)) {
            g_autofree char *port = g_match_info_fetch(match, 1);
            return g_strdup_printf("%s:%u", tables[i][1], (guint)g_ascii_strtoull(port, NULL, 16));
        }
    }
    return NULL;
}

char *diagnose_refusal(const DeviceFile *device, int refusal)
{
    const DeviceEndpoint *address = &device->link.address;
    if (refusal != ECONNREFUSED) {
        return g_strdup_printf("the tester cannot reach %s: %s. Connect that host, or put its "
                               "`address: HOST:PORT` under `link`",
                               address->host, g_strerror(refusal));
    }
    g_autofree char *peer = find_fixed_peer(address);
    if (peer) {
        return g_strdup_printf("the program at %s port %u talks only to %s; put `listen: \"%s\"` "
                               "under `link`",
                               address->host, address->port, peer, peer);
    }
    return g_strdup_printf("nothing listens at %s port %u: that host refuses each datagram. Start "
                           "the device, or put its `address: HOST:PORT` under `link`. One that "
                           "talks only to a fixed peer refuses us too, and needs `listen`",
                           address->host, address->port);
}
