/* SPDX-License-Identifier: MIT */
#include "radio.h"

#include "host.h"
#include "settings.h"

#include <lwip/inet_chksum.h>
#include <lwip/ip4.h>
#include <lwip/prot/udp.h>
#include <netif/zepif.h>
#include <string.h>
#include <sys/socket.h>

enum {
    FCS_SIZE = 2,
    PHY_MAX = 127,
    ZEP_HEADER_SIZE = 32,
    ZEP_MAX = ZEP_HEADER_SIZE + PHY_MAX,
    BURST = 64, /* datagrams in one poll, so that a flood cannot stop the timers */
};

/*
 * zepif sends through lwIP's own UDP, which on a board would lead to an Ethernet port. Here it
 * leads to `wire`, whose two addresses exist only inside this process.
 */
static const ip_addr_t wire_own = IPADDR4_INIT_BYTES(192, 0, 2, 1);
static const ip_addr_t wire_peer = IPADDR4_INIT_BYTES(192, 0, 2, 2);
static const ip_addr_t wire_mask = IPADDR4_INIT_BYTES(255, 255, 255, 252);

static struct {
    int socket;
    struct netif wire;
    struct netif *zep;
    netif_linkoutput_fn zep_output;
    RadioReceive *receive;
} radio;

static err_t wire_output(struct netif *netif, struct pbuf *packet, const ip4_addr_t *to)
{
    (void)netif;
    (void)to;
    uint8_t zep[ZEP_MAX];
    uint16_t length = pbuf_copy_partial(packet, zep, sizeof zep, IP_HLEN + UDP_HLEN);
    return send(radio.socket, zep, length, 0) == length ? ERR_OK : ERR_IF;
}

static void wire_input(const uint8_t *zep, uint16_t length)
{
    struct udp_hdr udp = {
        .src = lwip_htons(RADIO_PEER_PORT),
        .dest = lwip_htons(RADIO_PORT),
        .len = lwip_htons((uint16_t)(UDP_HLEN + length)),
    };
    uint16_t total = (uint16_t)(IP_HLEN + UDP_HLEN + length);
    struct ip_hdr ip = {
        ._v_hl = 0x45, ._len = lwip_htons(total), ._ttl = 1, ._proto = IP_PROTO_UDP};
    ip4_addr_copy(ip.src, *ip_2_ip4(&wire_peer));
    ip4_addr_copy(ip.dest, *ip_2_ip4(&wire_own));
    IPH_CHKSUM_SET(&ip, inet_chksum(&ip, IP_HLEN));

    struct pbuf *packet = pbuf_alloc(PBUF_RAW, total, PBUF_RAM);
    if (packet) {
        pbuf_take_at(packet, &ip, IP_HLEN, 0);
        pbuf_take_at(packet, &udp, UDP_HLEN, IP_HLEN);
        pbuf_take_at(packet, zep, length, IP_HLEN + UDP_HLEN);
        ip4_input(packet, &radio.wire);
    }
}

static err_t wire_init(struct netif *netif)
{
    netif->output = wire_output;
    netif->mtu = IP_HLEN + UDP_HLEN + ZEP_MAX;
    return ERR_OK;
}

/* zepif has taken off the ZEP header and the FCS. */
static err_t zep_input(struct pbuf *frame, struct netif *netif)
{
    (void)netif;
    radio.receive(frame->payload, frame->len);
    pbuf_free(frame);
    return ERR_OK;
}

int radio_start(struct netif *netif, RadioReceive *receive)
{
    struct zepif_init zep = {
        .zep_src_udp_port = RADIO_PORT,
        .zep_dst_udp_port = RADIO_PEER_PORT,
        .zep_dst_ip_addr = &wire_peer,
        .zep_netif = &radio.wire,
    };
    if (!netif_add(&radio.wire, ip_2_ip4(&wire_own), ip_2_ip4(&wire_mask), NULL, NULL, wire_init,
                   ip4_input) ||
        !netif_add_noaddr(netif, &zep, zepif_init, zep_input)) {
        return -1;
    }
    netif_set_link_up(&radio.wire);
    netif_set_up(&radio.wire);
    radio.zep = netif;
    radio.zep_output = netif->linkoutput;
    radio.receive = receive;
    radio.socket = host_socket(RADIO_PORT, RADIO_PEER_PORT);
    return radio.socket;
}

/* zepif does not check the FCS. Over a frame and a good FCS, the CRC is 0. */
static bool is_intact(const uint8_t *zep, ssize_t length)
{
    return length >= ZEP_HEADER_SIZE + FCS_SIZE && length <= ZEP_MAX &&
           lowpan6_calc_crc(zep + ZEP_HEADER_SIZE, (uint16_t)(length - ZEP_HEADER_SIZE)) == 0;
}

void radio_poll(void)
{
    for (int i = 0; i < BURST; i++) {
        uint8_t zep[ZEP_MAX + 1];
        ssize_t length = recv(radio.socket, zep, sizeof zep, 0);
        if (length < 0) {
            return;
        }
        if (is_intact(zep, length)) {
            wire_input(zep, (uint16_t)length);
        }
    }
}

void radio_transmit(const uint8_t *frame, size_t length)
{
    struct pbuf *whole = pbuf_alloc(PBUF_RAW, (uint16_t)(length + FCS_SIZE), PBUF_RAM);
    if (!whole) {
        return; /* as if lost on the air: the MAC tries again */
    }
    uint16_t fcs = lowpan6_calc_crc(frame, (uint16_t)length);
    uint8_t *octets = whole->payload;
    memcpy(octets, frame, length);
    octets[length] = (uint8_t)fcs;
    octets[length + 1] = (uint8_t)(fcs >> 8);
    radio.zep_output(radio.zep, whole);
    pbuf_free(whole);
}
