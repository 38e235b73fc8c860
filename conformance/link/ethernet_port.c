#include "ethernet_port.h"

#include "ethernet_offload.h"
#include "interrupt.h"
#include "text_file.h"

#include <libnet.h>
#include <net/if.h>
#include <pcap/pcap.h>

struct EthernetPort {
    pcap_t *capture;
    libnet_t *injector;
    Offload *offload; /* NULL where the kernel does not tell */
    struct pcap_stat counted;
    char *error;
    char *interface;
    bool with_ipv4;
    PortHealth *health;
};

static void explain_capture_error(EthernetPort *port, const char *interface, int status,
                                  GError **error)
{
    if (status == PCAP_ERROR_PERM_DENIED || status == PCAP_ERROR_PROMISC_PERM_DENIED) {
        g_set_error(error, INPUT_ERROR, 0,
                    "opening %s needs the CAP_NET_RAW privilege. Run as root, or grant it with "
                    "`sudo setcap cap_net_raw,cap_net_admin=ep PATH/TO/dffdrill`, or use a veth "
                    "pair in a private namespace, as scripts/on-veth does",
                    interface);
    } else if (status == PCAP_ERROR_IFACE_NOT_UP) {
        g_set_error(error, INPUT_ERROR, 0, "%s is down; bring it up with `ip link set %s up`",
                    interface, interface);
    } else {
        g_set_error(error, INPUT_ERROR, 0, "cannot capture on %s: %s", interface,
                    status == PCAP_ERROR ? pcap_geterr(port->capture) : pcap_statustostr(status));
    }
}

static int keep_incoming(pcap_t *capture, const char *expression)
{
    struct bpf_program filter;
    char unused[PCAP_ERRBUF_SIZE];
    if (pcap_compile(capture, &filter, expression, 1, PCAP_NETMASK_UNKNOWN) < 0) {
        return PCAP_ERROR;
    }
    bool failed = pcap_setfilter(capture, &filter) < 0 ||
                  pcap_setdirection(capture, PCAP_D_IN) < 0 ||
                  pcap_setnonblock(capture, 1, unused) < 0;
    pcap_freecode(&filter);
    return failed ? PCAP_ERROR : 0;
}

static bool open_capture(EthernetPort *port, const char *interface, bool with_ipv4, GError **error)
{
    char cause[PCAP_ERRBUF_SIZE] = "";
    port->capture = pcap_create(interface, cause);
    if (!port->capture) {
        g_set_error(error, INPUT_ERROR, 0, "cannot capture on %s: %s", interface, cause);
        return false;
    }
    /* Promiscuous, because the neighbours' addresses are not the interface's. */
    bool is_set = pcap_set_snaplen(port->capture, WIRE_BUFFER_SIZE) == 0 &&
                  pcap_set_promisc(port->capture, 1) == 0 &&
                  pcap_set_immediate_mode(port->capture, 1) == 0;
    int status = is_set ? pcap_activate(port->capture) : PCAP_ERROR;
    if (status >= 0 && pcap_datalink(port->capture) != DLT_EN10MB) {
        g_set_error(error, INPUT_ERROR, 0, "%s is not an Ethernet interface", interface);
        return false;
    }
    if (status >= 0) {
        status = keep_incoming(port->capture, with_ipv4 ? "ip6 or ip" : "ip6");
    }
    if (status < 0) {
        explain_capture_error(port, interface, status, error);
    }
    return status >= 0;
}

static bool open_injector(EthernetPort *port, const char *interface, GError **error)
{
    char cause[LIBNET_ERRBUF_SIZE] = "";
    port->injector = libnet_init(LIBNET_LINK_ADV, interface, cause);
    if (!port->injector) {
        g_set_error(error, INPUT_ERROR, 0, "cannot send on %s: %s", interface, g_strchomp(cause));
    }
    return port->injector != NULL;
}

EthernetPort *ethernet_port_open(const char *interface, bool with_ipv4, GError **error)
{
    if (if_nametoindex(interface) == 0) {
        g_set_error(error, INPUT_ERROR, 0, "there is no interface %s; `ip link` lists them",
                    interface);
        return NULL;
    }
    EthernetPort *port = g_new0(EthernetPort, 1);
    if (!open_capture(port, interface, with_ipv4, error) ||
        !open_injector(port, interface, error)) {
        ethernet_port_close(port);
        return NULL;
    }
    port->offload = offload_open(interface);
    port->interface = g_strdup(interface);
    port->with_ipv4 = with_ipv4;
    return port;
}

bool ethernet_port_reopen(EthernetPort *port, GError **error)
{
    EthernetPort *other = ethernet_port_open(port->interface, port->with_ipv4, error);
    if (!other) {
        return false;
    }
    other->health = g_steal_pointer(&port->health);
    EthernetPort old = *port;
    *port = *other;
    *other = old;
    ethernet_port_close(other);
    return true;
}

PortHealth *ethernet_port_health(EthernetPort *port)
{
    if (!port->health) {
        port->health = g_new0(PortHealth, 1);
        interface_watch_open(&port->health->watch, port->interface);
    }
    return port->health;
}

void ethernet_port_close(EthernetPort *port)
{
    g_clear_pointer(&port->capture, pcap_close);
    g_clear_pointer(&port->injector, libnet_destroy);
    g_clear_pointer(&port->offload, offload_close);
    if (port->health) {
        interface_watch_close(&port->health->watch);
    }
    g_free(port->health);
    g_free(port->interface);
    g_free(port->error);
    g_free(port);
}

/* libnet's builders are not used: 1.1.6 writes the UDP checksum into a hop-by-hop header. */
const char *ethernet_port_send(EthernetPort *port, WireSpan frame)
{
    int sent = libnet_write_link(port->injector, frame.data, (uint32_t)frame.length);
    return sent == (int)frame.length ? NULL : g_strchomp(libnet_geterror(port->injector));
}

bool ethernet_port_send_offloaded(EthernetPort *port, WireSpan frame)
{
    return port->offload && offload_send(port->offload, frame);
}

int ethernet_port_fd(const EthernetPort *port)
{
    return port->error ? -1 : pcap_get_selectable_fd(port->capture);
}

bool ethernet_port_receive(EthernetPort *port, WireSpan *frame, gint64 *arrived)
{
    struct pcap_pkthdr *header = NULL;
    int status = port->error ? 0 : pcap_next_ex(port->capture, &header, &frame->data);
    if (status < 0) {
        port->error = g_strdup(pcap_geterr(port->capture));
    }
    if (status != 1) {
        return false;
    }
    frame->length = header->caplen;
    *frame = port->offload ? offload_finish(port->offload, *frame) : *frame;
    *arrived = monotonic_time_of(&header->ts);
    return true;
}

const char *ethernet_port_error(const EthernetPort *port)
{
    return port->error;
}

const char *ethernet_port_loss(EthernetPort *port)
{
    struct pcap_stat before = port->counted;
    if (!port->error && pcap_stats(port->capture, &port->counted) < 0) {
        port->error = g_strdup(pcap_geterr(port->capture));
    }
    if (port->counted.ps_drop != before.ps_drop) {
        return "the capture dropped frames";
    }
    return port->counted.ps_ifdrop != before.ps_ifdrop ? "the tester's network card dropped frames"
                                                       : NULL;
}
