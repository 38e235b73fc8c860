/* Which IPHC contexts the device's frames use and its file lacks, and what their prefixes are. */
#include "examination_parts.h"

enum {
    PREFIX_OCTETS = 8
};

/* Only a frame that holds a whole packet gives a result better than WIRE_LOWPAN_NOT_IPV6. */
static WireLowpanResult expand(const WireFormat *format, const WireMacFrame *mac, WireBuffer *ipv6)
{
    WireDff mesh;
    const char *defect = NULL;
    wire_buffer_clear(ipv6);
    if (format->mode == WIRE_ROUTE_OVER) {
        WireLowpanLink link = wire_dff_lowpan_link(format, &mac->source, &mac->destination);
        return wire_lowpan_read(mac->payload, &link, 0, ipv6);
    }
    return wire_dff_read(format, mac->payload, &mesh, &defect) == WIRE_DFF_OK
               ? wire_dff_datagram(format, &mesh, ipv6)
               : WIRE_LOWPAN_NOT_IPV6;
}

static WireContext context_of(const DffAddress *ip)
{
    WireContext context = {{.length = WIRE_IPV6_SIZE}, 8 * PREFIX_OCTETS};
    memcpy(context.prefix.octets, ip->octets, PREFIX_OCTETS);
    return context;
}

static bool needs_context(const DeviceFile *device, const WireMacFrame *mac, guint id)
{
    WireFormat format = device->format;
    WireBuffer ipv6;
    for (guint other = 0; other < WIRE_LOWPAN_CONTEXTS; other++) {
        if (other != id) {
            format.contexts[other] = context_of(&device->self.ip);
        }
    }
    return expand(&format, mac, &ipv6) == WIRE_LOWPAN_UNKNOWN_CONTEXT;
}

/* A frame leaves the prefix out, but its checksum covers it. */
static bool prefix_fits(const DeviceFile *device, const WireMacFrame *mac, guint id,
                        const DffAddress *ip)
{
    WireFormat format = device->format;
    WireBuffer ipv6;
    WireIpv6 packet;
    format.contexts[id] = context_of(ip);
    return ip->length == WIRE_IPV6_SIZE && expand(&format, mac, &ipv6) == WIRE_LOWPAN_OK &&
           wire_ipv6_read(wire_buffer_span(&ipv6), &packet) && wire_message_is_intact(&packet);
}

/* An address in the file that has the context's prefix, or NULL. */
static const DffAddress *find_prefix(const DeviceFile *device, const WireMacFrame *mac, guint id)
{
    g_autoptr(GPtrArray) addresses = g_ptr_array_new();
    g_ptr_array_add(addresses, (gpointer)&device->self.ip);
    for (guint i = 0; device->routes && i < device->routes->len; i++) {
        g_ptr_array_add(addresses, &g_array_index(device->routes, DeviceRoute, i).to.first);
    }
    for (guint i = 0; device->unrouted && i < device->unrouted->len; i++) {
        g_ptr_array_add(addresses, &g_array_index(device->unrouted, WireRange, i).first);
    }
    for (guint i = 0; i < addresses->len; i++) {
        if (prefix_fits(device, mac, id, addresses->pdata[i])) {
            return addresses->pdata[i];
        }
    }
    return NULL;
}

void inquiry_check_contexts(Inquiry *inquiry)
{
    const Harness *harness = inquiry->harness;
    const DeviceFile *device = harness->device;
    const GPtrArray *events = harness->active->events;
    bool is_lacking[WIRE_LOWPAN_CONTEXTS] = {0};
    const DffAddress *found[WIRE_LOWPAN_CONTEXTS] = {0};
    for (guint i = inquiry->mark; device->format.framing == WIRE_FRAMING_WPAN && i < events->len;
         i++) {
        WireMacFrame mac;
        WireBuffer ipv6;
        /* What it tells all its neighbours is never judged. */
        bool lacks_any = examination_read(harness, events->pdata[i], &mac) &&
                         mac.kind == WIRE_MAC_DATA && !wire_mac_is_to_all(&mac.destination) &&
                         expand(&device->format, &mac, &ipv6) == WIRE_LOWPAN_UNKNOWN_CONTEXT;
        for (guint id = 0; lacks_any && id < WIRE_LOWPAN_CONTEXTS; id++) {
            if (!found[id] && needs_context(device, &mac, id)) {
                is_lacking[id] = true;
                found[id] = find_prefix(device, &mac, id);
            }
        }
    }
    g_autoptr(GString) pairs = g_string_new(NULL);
    bool are_all_found = true;
    for (guint id = 0; id < WIRE_LOWPAN_CONTEXTS; id++) {
        if (is_lacking[id]) {
            WireContext context = context_of(found[id] ? found[id] : &device->self.ip);
            WireAddressText prefix = wire_address_text(&context.prefix);
            g_string_append_printf(pairs, "%s%u: \"%s/64\"", pairs->len ? ", " : "", id,
                                   found[id] ? prefix.text : "PREFIX");
            are_all_found &= found[id] != NULL;
        }
    }
    if (pairs->len) {
        examination_say(&inquiry->head, false,
                        "it uses an IPHC context that the file lacks; add `contexts: {%s}` to the "
                        "device file%s",
                        pairs->str,
                        are_all_found ? "" : ", with the prefix that the device was given");
    }
}
