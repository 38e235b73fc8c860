/* What crosses a veth pair, read by a plain packet socket, against octets worked out by hand. */
#include "drill.h"
#include "ethernet_port.h"
#include "pipe_lines.h"
#include "wire_dff.h"

#include <arpa/inet.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <unistd.h>

static const char *self;

static void write_frame(WireBuffer *frame)
{
    static const WireFormat format = {.mode = WIRE_ROUTE_OVER, .framing = WIRE_FRAMING_ETHERNET};
    WireDff dff = {.packet = {.hop_limit = 64, .header = {.dup = true, .ret = true, .seq = 0x1234}},
                   .has_header = true,
                   .next_header = WIRE_NEXT_UDP};
    wire_address_parse("2001:db8::1", true, &dff.packet.originator);
    wire_address_parse("2001:db8::7", true, &dff.packet.destination);
    WireBuffer udp = {0};
    WireBuffer packet = {0};
    WireMessage message = {WIRE_NEXT_UDP, WIRE_TEST_PORT, WIRE_TEST_PORT,
                           .data = {(const uint8_t *)"hi", 2}};
    wire_message_write(&message, &dff.packet.originator, &dff.packet.destination, &udp);
    dff.body = wire_buffer_span(&udp);
    wire_dff_write(&format, &dff, &packet);
    WireMacFrame mac = {.source = {6, {2, 0, 0, 0, 0, 1}},
                        .destination = {6, {2, 0, 0, 0, 0, 0x10}},
                        .payload = wire_buffer_span(&packet)};
    wire_dff_frame(&format, &mac, frame);
}

/* In the namespace: sends on dff0 through libnet, and prints what arrives on dff1. */
static int send_and_print(void)
{
    struct sockaddr_ll far_end = {.sll_family = AF_PACKET,
                                  .sll_protocol = htons(ETHERTYPE_IPV6),
                                  .sll_ifindex = (int)if_nametoindex("dff1")};
    int witness = socket(AF_PACKET, SOCK_RAW, 0);
    g_assert_no_errno(bind(witness, (struct sockaddr *)&far_end, sizeof far_end));
    g_assert_no_errno(setsockopt(witness, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){10, 0},
                                 sizeof(struct timeval)));
    g_autoptr(GError) error = NULL;
    EthernetPort *port = ethernet_port_open("dff0", false, &error);
    g_assert_no_error(error);

    WireBuffer frame = {0};
    write_frame(&frame);
    g_assert_null(ethernet_port_send(port, wire_buffer_span(&frame)));
    uint8_t seen[WIRE_BUFFER_SIZE];
    ssize_t length = 0;
    do {
        length = recv(witness, seen, sizeof seen, 0);
    } while (length > 0 && seen[0] == 0x33); /* the kernel's own multicast, where it has IPv6 on */
    g_autoptr(GString) hex = g_string_new(NULL);
    hex_append(hex, (WireSpan){seen, (size_t)MAX(length, 0)});
    g_print("%s", hex->str);
    ethernet_port_close(port);
    return close(witness);
}

static void test_bytes_on_the_wire(void)
{
    if (!need_namespaces()) {
        return;
    }
    g_autoptr(SupportRun) run = SUPPORT_RUN(on_veth, self, "--inside");
    /*
     * The checksum: 2 x (2001 + 0db8) + 0001 + 0007 + 000a + 0011 + 2 x f0b0 + 000a + 6869 is
     * 2a568, which folds to a56a, whose complement is 5a95.
     */
    g_assert_cmpstr(run->out, ==,
                    "020000000010"
                    "020000000001"
                    "86dd"
                    "60000000"
                    "0012"
                    "00"
                    "40"
                    "20010db8000000000000000000000001"
                    "20010db8000000000000000000000007"
                    "1100"
                    "ee0330123400"
                    "f0b0f0b0000a5a95"
                    "6869");
}

int main(int argc, char **argv)
{
    if (argc == 2 && g_str_equal(argv[1], "--inside")) {
        return send_and_print();
    }
    self = argv[0];
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/veth/bytes", test_bytes_on_the_wire);
    return g_test_run();
}
