/* Which socket of this machine holds the device's UDP port, as far as /proc tells. */
#include "link_backend.h"

#include <string.h>

enum {
    LOCAL_ADDRESS = 1,
    INODE = 9
};

static bool is_local(const char *host)
{
    return host && (g_str_has_prefix(host, "127.") || g_str_equal(host, "::1") ||
                    g_str_equal(host, "localhost"));
}

/* The inode of the socket in a line of the table, if it has that port; or else 0. */
static guint64 inode_if_on(const char *line, guint16 port)
{
    g_auto(GStrv) words = g_strsplit(line, " ", 0);
    const char *columns[INODE + 1] = {0};
    guint count = 0;
    for (GStrv word = words; *word && count <= INODE; word++) {
        columns[count] = *word;
        count += **word != '\0';
    }
    const char *colon = count > INODE ? strrchr(columns[LOCAL_ADDRESS], ':') : NULL;
    return colon && g_ascii_strtoull(colon + 1, NULL, 16) == port
               ? g_ascii_strtoull(columns[INODE], NULL, 10)
               : 0;
}

/* Finds the socket `inode` on the port, or for 0 any. False if there is no telling. */
static bool find_socket(const Link *link, guint64 *inode)
{
    static const char *const tables[] = {"/proc/net/udp", "/proc/net/udp6"};
    const DeviceEndpoint *address = &link->device->link.address;
    guint64 wanted = *inode;
    bool can_tell = false;
    *inode = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(tables) && is_local(address->host); i++) {
        g_autofree char *text = NULL;
        can_tell |= g_file_get_contents(tables[i], &text, NULL, NULL);
        g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", 0);
        for (GStrv line = lines; *line && !*inode; line++) {
            guint64 found = inode_if_on(*line, address->port);
            *inode = !wanted || found == wanted ? found : 0;
        }
    }
    return can_tell;
}

bool link_note_listener(Link *link)
{
    link->listener = 0;
    return !find_socket(link, &link->listener) || link->listener;
}

bool link_has_listener(const Link *link)
{
    return link->listener != 0;
}

bool link_listener_has_gone(const Link *link)
{
    guint64 inode = link->listener;
    return inode && find_socket(link, &inode) && !inode;
}
