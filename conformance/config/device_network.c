/* The addresses and routes in a device file: reading them, and looking them up. */
#include "device_file.h"
#include "wire_ip.h"

#include <string.h>

typedef enum {
    KIND_WPAN,
    KIND_ETHERNET,
    KIND_IPV6,
} AddressKind;

static const char *const address_examples[] = {
    [KIND_WPAN] = "a short address such as 0x0010, or an EUI-64 such as 02:00:00:00:00:00:00:10",
    [KIND_ETHERNET] = "an Ethernet address such as 02:00:00:00:00:10",
    [KIND_IPV6] = "an IPv6 address such as 2001:db8::10",
};

static bool is_of_kind(const DffAddress *address, AddressKind kind)
{
    if (kind == KIND_WPAN) {
        return address->length == WIRE_SHORT_SIZE || address->length == WIRE_EUI64_SIZE;
    }
    return address->length == (kind == KIND_IPV6 ? WIRE_IPV6_SIZE : WIRE_ETHERNET_SIZE);
}

static AddressKind mac_kind(const DeviceFile *device)
{
    return device->format.framing == WIRE_FRAMING_WPAN ? KIND_WPAN : KIND_ETHERNET;
}

static AddressKind dff_kind(const DeviceFile *device)
{
    return device->format.mode == WIRE_MESH_UNDER ? KIND_WPAN : KIND_IPV6;
}

static DffAddress read_address(DocValue value, AddressKind kind)
{
    DffAddress address = {0};
    const char *text = doc_text(doc_require(value, address_examples[kind]), address_examples[kind]);
    if (!text) {
        return address;
    }
    if (!wire_address_parse(text, kind == KIND_IPV6, &address) || !is_of_kind(&address, kind)) {
        doc_expected(value, address_examples[kind]);
        return (DffAddress){0};
    }
    /* Stacks do use the short addresses from 0x8000 for stations, whatever RFC 4944 says. */
    bool is_high_short = address.length == WIRE_SHORT_SIZE &&
                         (address.octets[0] != 0xFF || address.octets[1] < 0xFE);
    if (wire_address_is_group(&address) && !is_high_short) {
        doc_expected(value, "a unicast address");
    }
    return address;
}

static WireRange read_range(DocValue value, AddressKind kind)
{
    const char *what = kind == KIND_IPV6
                           ? "an IPv6 address, range or prefix such as 2001:db8:1::/64"
                           : "an 802.15.4 address, or a range such as 0x1000-0x1fff";
    WireRange range = {0};
    const char *text = doc_text(doc_require(value, what), what);
    if (text &&
        (!wire_range_parse(text, kind == KIND_IPV6, &range) || !is_of_kind(&range.first, kind))) {
        doc_expected(value, what);
    }
    return range;
}

static DffAddress read_optional_ip(DocValue value)
{
    const char *what = "a unicast address such as 192.0.2.16 or 2001:db8::10";
    const char *text = doc_text(value, what);
    DffAddress ip = {0};
    if (text && strchr(text, ':')) {
        return read_address(value, KIND_IPV6);
    }
    if (text && (!wire_ip_parse(text, &ip) || ip.octets[0] == 0 || ip.octets[0] >= 224)) {
        doc_expected(value, what);
    }
    return ip;
}

/* The address in a station's nonces. Two stations with one would use the same nonces. */
static void read_eui64(const DeviceFile *device, DocValue station, const DffAddress *mac)
{
    const char *what = "the EUI-64 that goes into its nonces, such as 02:00:00:00:00:00:00:10";
    DeviceSecurity *security = device->security;
    DocValue value = doc_get(station, "eui64");
    bool is_short = mac->length == WIRE_SHORT_SIZE;
    bool is_needed = security && is_short && !device->has_short_nonces;
    const char *text = doc_text(is_needed ? doc_require(value, what) : value, what);
    DffAddress eui64 = *mac;
    if (is_short && device->has_short_nonces) {
        uint8_t high = (uint8_t)(device->format.pan >> 8);
        uint8_t low = (uint8_t)device->format.pan;
        eui64 = (DffAddress){
            WIRE_EUI64_SIZE,
            {high, low, mac->octets[0], mac->octets[1], high, low, mac->octets[0], mac->octets[1]}};
    }
    if (text && !is_short) {
        doc_fail(value, "expected only beside a short `mac`");
    } else if (text &&
               (!wire_address_parse(text, false, &eui64) || eui64.length != WIRE_EUI64_SIZE)) {
        doc_expected(value, what);
    }
    if (!security || doc_failed(station)) {
        return;
    }
    bool is_taken = dff_address_equal(&eui64, &security->own_eui64);
    for (guint i = 0; i < device->neighbor_count; i++) {
        is_taken |= dff_address_equal(&eui64, &security->eui64s[i]);
    }
    if (is_taken) {
        doc_fail(station, "expected an EUI-64 that no other station has");
    }
    *(security->own_eui64.length ? &security->eui64s[device->neighbor_count]
                                 : &security->own_eui64) = eui64;
}

/* On 802.15.4 an `ip` that is left out is made from `mac` and `prefix`. */
static DeviceStation read_station(const DeviceFile *device, DocValue value,
                                  const DffAddress *prefix)
{
    DeviceStation station = {0};
    DOC_KEYS(doc_require(value, "mac and ip"), "mac", "ip", "eui64");
    DocValue mac = doc_get(value, "mac");
    DocValue ip = doc_get(value, "ip");
    station.mac = read_address(mac, mac_kind(device));
    read_eui64(device, value, &station.mac);
    bool derivable =
        mac_kind(device) == KIND_WPAN && (prefix || device->format.mode == WIRE_MESH_UNDER);
    if (device->may_lack_ipv6) {
        station.ip = read_optional_ip(ip);
    } else if (doc_present(ip) || !derivable) {
        station.ip = read_address(ip, KIND_IPV6);
    } else if (!doc_failed(value)) {
        station.ip =
            wire_address_to_ipv6_in_pan(prefix, &station.mac, device->format.identifier_head);
    }
    if (device_hop_by_mac(device, &station.mac) != DFF_HOP_NONE) {
        doc_expected(mac, "an address that neither the device nor another neighbour has");
    }
    const DffAddress *known_by = device_dff_address(device, &station);
    if (known_by->length && device_hop_by_address(device, known_by) != DFF_HOP_NONE) {
        doc_expected(ip, "an address that neither the device nor another neighbour has");
    }
    return station;
}

/* Whether a station's `ip` shows the PAN id in use. Not every stack clears the U/L bit in it. */
static void note_identifier_head(DeviceFile *device, const DeviceStation *station)
{
    uint16_t head = (uint16_t)(station->ip.octets[8] << 8 | station->ip.octets[9]);
    DffAddress formed = wire_address_to_ipv6_in_pan(&station->ip, &station->mac, head);
    if (station->mac.length == WIRE_SHORT_SIZE && dff_address_equal(&station->ip, &formed) &&
        wire_pan_head(head) == wire_pan_head(device->format.pan)) {
        device->format.identifier_head = head;
    }
}

static void read_neighbors(DeviceFile *device, DocValue neighbors)
{
    const char *what = "1 to 32 neighbours by name, each with its addresses";
    doc_check_keys(doc_require(neighbors, what), NULL);
    if (doc_key_count(neighbors) == 0 || doc_key_count(neighbors) > DEVICE_MAX_NEIGHBORS) {
        doc_fail(neighbors, "expected %s, found %u", what, doc_key_count(neighbors));
    }
    for (guint i = 0; i < doc_key_count(neighbors); i++) {
        const char *name = doc_key_at(neighbors, i);
        DocValue value = doc_get(neighbors, name);
        if (!*name || g_str_equal(name, "device")) {
            doc_fail(value, "expected another name; reports use \"device\" for the device");
        }
        device->neighbors[i] = read_station(device, value, &device->self.ip);
        device->neighbors[i].name = g_strdup(name);
        device->neighbor_count++;
        if (device->self.mac.length != WIRE_SHORT_SIZE) {
            note_identifier_head(device, &device->neighbors[i]);
        }
    }
}

static void read_via(const DeviceFile *device, DocValue via, DeviceRoute *route)
{
    const char *what = "neighbours' names, best first";
    const char *names[DEVICE_MAX_NEIGHBORS + 1] = {0};
    for (guint i = 0; i < device->neighbor_count; i++) {
        names[i] = device->neighbors[i].name;
    }
    if (doc_count(doc_require(via, what)) == 0) {
        doc_fail(via, "expected %s, found none", what);
    }
    guint32 listed = 0;
    for (guint i = 0; i < doc_count(via); i++) {
        DocValue item = doc_item(via, i);
        const char *name = doc_text(item, "a neighbour's name");
        DffHop hop = 0;
        while (name && names[hop] && !g_str_equal(names[hop], name)) {
            hop++;
        }
        if (!name || !names[hop]) {
            doc_unknown(item, "neighbour", name ? name : "", names);
        } else if (listed & 1U << hop) {
            doc_expected(item, "each neighbour once");
        } else {
            listed |= 1U << hop;
            route->via[route->via_count++] = hop;
        }
    }
}

static void read_routes(DeviceFile *device, DocValue root)
{
    DocValue routes = doc_get(root, "routes");
    for (guint i = 0; i < doc_count(routes); i++) {
        DocValue item = doc_item(routes, i);
        DOC_KEYS(item, "to", "via");
        DeviceRoute route = {.to = read_range(doc_get(item, "to"), dff_kind(device))};
        read_via(device, doc_as_name(doc_get(item, "via")), &route);
        g_array_append_val(device->routes, route);
    }

    DocValue unrouted = doc_get(root, "unrouted");
    for (guint i = 0; i < doc_count(unrouted); i++) {
        DocValue item = doc_item(unrouted, i);
        WireRange range = read_range(item, dff_kind(device));
        for (guint j = 0; j < device->routes->len && !doc_failed(item); j++) {
            if (wire_range_overlaps(&range, &g_array_index(device->routes, DeviceRoute, j).to)) {
                doc_fail(item, "expected addresses with no route, but routes[%u] has some", j + 1);
            }
        }
        g_array_append_val(device->unrouted, range);
    }
    if (device->routes->len == 0 && device->unrouted->len == 0) {
        doc_fail(unrouted, "missing; expected routes or unrouted, for the tester to send to");
    }
}

static void read_contexts(DeviceFile *device, DocValue contexts)
{
    static const char *const numbers[] = {"0", "1",  "2",  "3",  "4",  "5",  "6",  "7", "8",
                                          "9", "10", "11", "12", "13", "14", "15", NULL};
    doc_check_keys(contexts, numbers);
    for (int i = 0; numbers[i]; i++) {
        DocValue value = doc_get(contexts, numbers[i]);
        const char *what = "an IPv6 prefix such as 2001:db8::/64";
        const char *text = doc_text(value, what);
        const char *slash = text ? strchr(text, '/') : NULL;
        if (slash) {
            device->format.contexts[i].prefix = read_range(value, KIND_IPV6).first;
            device->format.contexts[i].prefix_bits = (uint8_t)g_ascii_strtoull(slash + 1, NULL, 10);
        } else if (text) {
            doc_expected(value, what);
        }
    }
}

static void require_routable_ip(const DeviceFile *device, DocValue value)
{
    const uint8_t *ip = device->self.ip.octets;
    if (ip[0] == 0xFE && (ip[1] & 0xC0) == 0x80) {
        doc_fail(value, "expected device.ip to have the routing domain's prefix, not fe80::");
    }
}

static void read_outside(DeviceFile *device, DocValue value)
{
    DeviceOutside *outside = &device->outside;
    outside->present = doc_present(value);
    if (!outside->present) {
        return;
    }
    DOC_KEYS(value, "interface", "mac", "host", "domain_mtu");
    const char *what = "the name of the tester's interface on the outside";
    if (!device->link.row->uses_streams) { /* which carry both sides */
        doc_require(doc_as_name(doc_get(value, "interface")), what);
    }
    outside->interface = g_strdup(doc_text(doc_as_name(doc_get(value, "interface")), what));
    outside->device_mac = read_address(doc_get(value, "mac"), KIND_ETHERNET);

    DocValue host = doc_require(doc_get(value, "host"), "mac and ip");
    DOC_KEYS(host, "mac", "ip");
    outside->host.mac = read_address(doc_get(host, "mac"), KIND_ETHERNET);
    outside->host.ip = read_address(doc_get(host, "ip"), KIND_IPV6);

    gint64 usual_mtu = device->format.framing == WIRE_FRAMING_WPAN ? WIRE_IPV6_MIN_MTU : 1500;
    outside->domain_mtu =
        (guint)doc_integer(doc_get(value, "domain_mtu"), WIRE_IPV6_MIN_MTU, 1500, usual_mtu);
    require_routable_ip(device, value);
}

WireRange device_read_external(const DeviceFile *device, DocValue value, DffAddress *exit)
{
    DOC_KEYS(value, "to", "exit");
    WireRange to = read_range(doc_get(value, "to"), KIND_IPV6);
    if (doc_present(doc_get(value, "exit")) || device->format.mode == WIRE_MESH_UNDER) {
        *exit = read_address(doc_get(value, "exit"), dff_kind(device));
    }
    require_routable_ip(device, value);
    return to;
}

void device_read_stations(DeviceFile *device, DocValue root)
{
    device->self = read_station(device, doc_get(root, "device"), NULL);
    note_identifier_head(device, &device->self);
    read_neighbors(device, doc_get(root, "neighbors"));
    read_contexts(device, doc_get(root, "contexts"));
}

void device_read_routing(DeviceFile *device, DocValue root)
{
    read_routes(device, root);
    read_outside(device, doc_get(root, "outside"));
}

const DffAddress *device_dff_address(const DeviceFile *device, const DeviceStation *station)
{
    return device->format.mode == WIRE_MESH_UNDER ? &station->mac : &station->ip;
}

DffAddress device_ip_of(const DeviceFile *device, const DffAddress *dff_address)
{
    if (device->format.mode == WIRE_ROUTE_OVER) {
        return *dff_address;
    }
    return dff_address_equal(dff_address, &device->self.mac)
               ? device->self.ip
               : wire_address_to_ipv6_in_pan(&device->self.ip, dff_address,
                                             device->format.identifier_head);
}

static DffHop find_station(const DeviceFile *device, const DffAddress *address, bool by_mac)
{
    if (dff_address_equal(address, by_mac ? &device->self.mac : &device->self.ip)) {
        return DFF_HOP_SELF;
    }
    for (DffHop hop = 0; hop < device->neighbor_count; hop++) {
        const DeviceStation *neighbor = &device->neighbors[hop];
        if (dff_address_equal(address, by_mac ? &neighbor->mac : &neighbor->ip)) {
            return hop;
        }
    }
    return DFF_HOP_NONE;
}

DffHop device_hop_by_mac(const DeviceFile *device, const DffAddress *mac)
{
    return find_station(device, mac, true);
}

DffHop device_hop_by_address(const DeviceFile *device, const DffAddress *dff_address)
{
    return find_station(device, dff_address, device->format.mode == WIRE_MESH_UNDER);
}

const DeviceRoute *device_route_to(const DeviceFile *device, const DffAddress *destination)
{
    const DeviceRoute *best = NULL;
    for (guint i = 0; i < device->routes->len; i++) {
        const DeviceRoute *route = &g_array_index(device->routes, DeviceRoute, i);
        if (!wire_range_contains(&route->to, destination)) {
            continue;
        }
        bool covers_best = best && wire_range_contains(&route->to, &best->to.first) &&
                           wire_range_contains(&route->to, &best->to.last);
        if (!covers_best) {
            best = route;
        }
    }
    return best;
}
