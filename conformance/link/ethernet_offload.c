#include "ethernet_offload.h"

#include "wire_ipv6.h"
#include "wire_mac.h"

#include <arpa/inet.h>
#include <glib.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/virtio_net.h>
#include <net/if.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

enum {
    MAX_MARKS = 256,
    UDP_CHECKSUM_AT = 6,
    ICMP_CHECKSUM_AT = 2,
};

/* The end of a frame, from where its unfinished checksum begins to count. */
typedef struct {
    size_t field_at;
    size_t length;
    uint8_t octets[];
} Mark;

struct Offload {
    int fd;
    GQueue marks;
    WireBuffer finished;
};

Offload *offload_open(const char *interface)
{
    struct sockaddr_ll address = {.sll_family = AF_PACKET,
                                  .sll_protocol = htons(ETH_P_ALL),
                                  .sll_ifindex = (int)if_nametoindex(interface)};
    int fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || setsockopt(fd, SOL_PACKET, PACKET_VNET_HDR, &(int){1}, sizeof(int)) < 0 ||
        bind(fd, (struct sockaddr *)&address, sizeof address) < 0) {
        close(fd);
        return NULL;
    }
    /* An older kernel lacks this, and then only gives us more to read. */
    setsockopt(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, &(int){1}, sizeof(int));
    Offload *offload = g_new0(Offload, 1);
    offload->fd = fd;
    return offload;
}

void offload_close(Offload *offload)
{
    close(offload->fd);
    g_queue_clear_full(&offload->marks, g_free);
    g_free(offload);
}

static void read_marks(Offload *offload)
{
    struct virtio_net_hdr header;
    uint8_t frame[WIRE_BUFFER_SIZE];
    struct iovec parts[] = {{&header, sizeof header}, {frame, sizeof frame}};
    ssize_t count = 0;
    for (int i = 0; i < MAX_MARKS && (count = readv(offload->fd, parts, 2)) > 0; i++) {
        ssize_t length = count - (ssize_t)sizeof header - header.csum_start;
        if (!(header.flags & VIRTIO_NET_HDR_F_NEEDS_CSUM) || length < header.csum_offset + 2) {
            continue;
        }
        Mark *mark = g_malloc(sizeof *mark + (size_t)length);
        *mark = (Mark){header.csum_offset, (size_t)length};
        memcpy(mark->octets, frame + header.csum_start, mark->length);
        g_queue_push_tail(&offload->marks, mark);
        if (offload->marks.length > MAX_MARKS) {
            g_free(g_queue_pop_head(&offload->marks));
        }
    }
}

/* RFC 1071. */
static unsigned sum_of(WireSpan octets)
{
    unsigned sum = 0;
    for (size_t i = 0; i < octets.length; i++) {
        sum += (unsigned)octets.data[i] << (i % 2 ? 0 : 8);
        sum = (sum & 0xFFFF) + (sum >> 16);
    }
    return sum;
}

static WireSpan with_field(WireBuffer *out, WireSpan frame, size_t at, unsigned value)
{
    wire_buffer_clear(out);
    wire_put(out, frame.data, at);
    wire_put_be16(out, value);
    wire_put_span(out, wire_span_skip(frame, at + 2));
    return wire_buffer_span(out);
}

/* Frames are matched by their ends, since libpcap puts a VLAN tag back in. */
WireSpan offload_finish(Offload *offload, WireSpan frame)
{
    read_marks(offload);
    for (GList *item = offload->marks.head; item; item = item->next) {
        const Mark *mark = item->data;
        WireSpan covered = {mark->octets, mark->length};
        size_t start = frame.length - MIN(frame.length, mark->length);
        if (wire_span_equal(wire_span_skip(frame, start), covered)) {
            unsigned checksum = ~sum_of(covered) & 0xFFFF;
            bool is_udp_zero = checksum == 0 && mark->field_at == UDP_CHECKSUM_AT;
            frame = with_field(&offload->finished, frame, start + mark->field_at,
                               is_udp_zero ? 0xFFFF : checksum);
            g_free(item->data);
            g_queue_delete_link(&offload->marks, item);
            break;
        }
    }
    return frame;
}

bool offload_send(Offload *offload, WireSpan frame)
{
    WireMacFrame mac;
    WireIpv6 ip;
    WireMessage message;
    if (!wire_mac_read(WIRE_FRAMING_ETHERNET, frame, &mac) || !wire_ipv6_read(mac.payload, &ip) ||
        !wire_ipv6_skip_extensions(&ip) || !wire_message_read(&ip, &message)) {
        return false;
    }
    struct virtio_net_hdr header = {
        .flags = VIRTIO_NET_HDR_F_NEEDS_CSUM,
        .csum_start = (uint16_t)(ip.payload.data - frame.data),
        .csum_offset = message.protocol == WIRE_NEXT_UDP ? UDP_CHECKSUM_AT : ICMP_CHECKSUM_AT,
    };
    WireBuffer octets;
    wire_buffer_clear(&octets);
    wire_put_address(&octets, &ip.source);
    wire_put_address(&octets, &ip.destination);
    wire_put_be32(&octets, (uint32_t)ip.payload.length);
    wire_put_be32(&octets, message.protocol);
    unsigned pseudo_header = sum_of(wire_buffer_span(&octets));
    with_field(&octets, frame, (size_t)header.csum_start + header.csum_offset, pseudo_header);
    struct iovec parts[] = {{&header, sizeof header}, {octets.data, octets.length}};
    return writev(offload->fd, parts, 2) > 0;
}
