/* Writes a commented device file, and says how to configure a device to match it. */
#include "commands.h"
#include "output_file.h"
#include "report_print.h"

static const char *const link_texts[] = {
    [LINK_PIPE] = "link:\n"
                  "  type: pipe\n"
                  "  framing: %s\n"
                  "# Started in this file's folder, with no shell. Put your stack's program here.\n"
                  "command: [dffdrill, node, --device, \"%s\"]\n",
    [LINK_ZEP] = "link:\n"
                 "  type: zep\n"
                 "  address: 127.0.0.1:17754  # where the device listens\n"
                 "  # listen: 127.0.0.1:17755 # the tester's end, if it sends to a fixed peer\n"
                 "  channel: 11\n"
                 "  ack_wait: 50ms            # how long it waits for an ACK\n"
                 "  retries: 3                # its MAC retries\n"
                 "# command: [./my-device]    # if the tester is to start it\n",
    [LINK_ETHERNET] = "link:\n"
                      "  type: ethernet\n"
                      "  interface: eth1           # the tester's; nothing else should be on it\n"
                      "  # failure: solicitation   # if it takes an unanswered Neighbor\n"
                      "  # failure_time: 3s        # Solicitation for a failed link\n"
                      "# command: [./my-device]    # if the tester is to start it\n",
};

static void write_stations(bool is_wpan, bool is_mesh, GString *out)
{
    g_string_append(out, "\n# The tester plays every neighbour. Five let every case run.\n");
    for (guint i = 0; i <= 5; i++) {
        guint number = i ? i : 0x10;
        if (i) {
            g_string_append_printf(out, "%s  %c: {mac: ", i == 1 ? "neighbors:\n" : "",
                                   'a' + i - 1);
        } else {
            g_string_append(out, "device: {mac: ");
        }
        if (!is_wpan) {
            g_string_append_printf(out, "\"02:00:00:00:00:%02x\", ip: \"2001:db8::%x\"", number,
                                   number);
        } else if (i == 5) {
            g_string_append(out, "\"02:00:00:00:00:00:00:05\"");
        } else {
            g_string_append_printf(out, i ? "0x%04x" : "0x%04x, ip: \"2001:db8::ff:fe00:10\"",
                                   number);
        }
        g_string_append(out, "}\n");
    }
    g_string_append_printf(out,
                           "\nroutes:  # the device's RIB; neighbours best first\n"
                           "  - {to: %s, via: [c, b]}\n"
                           "unrouted: %s  # it has no route to these, not even a default one\n",
                           is_mesh ? "0x1000-0x1fff" : "\"2001:db8:1::/64\"",
                           is_mesh ? "0x2000-0x2fff" : "\"2001:db8:2::/64\"");
}

static void write_device_file(const char *name, WireMode mode, LinkType link, GString *out)
{
    g_return_if_fail(link < G_N_ELEMENTS(link_texts));
    bool is_mesh = mode == WIRE_MESH_UNDER;
    bool is_wpan = is_mesh || link == LINK_ZEP;
    g_string_append_printf(out,
                           "# How dffdrill reaches the device, and how the device is configured.\n"
                           "# docs/devices.md lists further keys, which let further cases run.\n"
                           "name: my-device\nmode: %s\n",
                           device_mode_names[mode]);
    g_autoptr(GString) quoted = g_string_new(name);
    g_string_replace(quoted, "\\", "\\\\", 0);
    g_string_replace(quoted, "\"", "\\\"", 0);
    g_autoptr(GString) link_text = g_string_new(link_texts[link]);
    g_string_replace(link_text, "%s", is_wpan ? "ieee802154" : "ethernet", 1);
    g_string_replace(link_text, "%s", quoted->str, 1);
    g_string_append(out, link_text->str);
    if (is_wpan) {
        g_string_append(out, "pan: 0xabcd\n"
                             "compression: none  # or iphc: how the tester writes IPv6 headers\n");
    }
    write_stations(is_wpan, is_mesh, out);
    g_string_append(out, "\nhold_time: 2s      # P_HOLD_TIME; a live run waits for it twice over\n"
                         "max_hop_limit: 64  # MAX_HOP_LIMIT\n"
                         "echo: true         # it answers ICMPv6 echo requests\n"
                         "# next_hop_policy: dff++  # if it claims DFF++; dff++4 with step 4\n");
}

static void write_advice(const DeviceFile *device, GString *out)
{
    const DeviceRoute *route = &g_array_index(device->routes, DeviceRoute, 0);
    const WireRange *unrouted = &g_array_index(device->unrouted, WireRange, 0);
    print_plain(out,
                "Wrote %s. Configure the device to match it, or edit it to match the device:\n\n",
                device->path);
    print_plain(out, "  DFF            %s, P_HOLD_TIME 2 s, MAX_HOP_LIMIT 64\n",
                device_mode_names[device->format.mode]);
    print_plain(out, "  its addresses  %s and %s\n", wire_address_text(&device->self.mac).text,
                wire_address_text(&device->self.ip).text);
    if (device->format.framing == WIRE_FRAMING_WPAN) {
        g_string_append(out, "  802.15.4       PAN 0xabcd, security off, ACKs requested\n");
    }
    for (guint i = 0; i < device->neighbor_count; i++) {
        const DeviceStation *neighbor = &device->neighbors[i];
        print_plain(out, "  neighbour %s    %s and %s, static and symmetric\n", neighbor->name,
                    wire_address_text(&neighbor->mac).text, wire_address_text(&neighbor->ip).text);
    }
    print_plain(out, "  a route        %s to %s, by c and then b\n",
                wire_address_text(&route->to.first).text, wire_address_text(&route->to.last).text);
    print_plain(out, "  no route       %s to %s\n", wire_address_text(&unrouted->first).text,
                wire_address_text(&unrouted->last).text);
    print_plain(out,
                "\nThen check the set-up, and run the suite:\n\n"
                "  dffdrill probe --device %s\n  dffdrill run --device %s\n",
                device->path, device->path);
}

static guint read_choice(const char *option, const char *word, const char *const *names,
                         GError **error)
{
    for (guint i = 0; word && names[i]; i++) {
        if (g_str_equal(word, names[i])) {
            return i;
        }
    }
    if (word && !*error) {
        g_autofree char *all = g_strjoinv(", ", (GStrv)names);
        g_set_error(error, INPUT_ERROR, 0, "%s: expected one of %s, found \"%s\"", option, all,
                    word);
    }
    return 0;
}

int command_init(const InitOptions *options, GError **error)
{
    LinkType link = (LinkType)read_choice("--link", options->link, device_link_names, error);
    WireMode mode = (WireMode)read_choice("--mode", options->mode, device_mode_names, error);
    const char *path = options->path ? options->path : "device.yaml";
    mode = !options->mode && link == LINK_ETHERNET ? WIRE_ROUTE_OVER : mode;
    if (!*error && mode == WIRE_MESH_UNDER && link == LINK_ETHERNET) {
        g_set_error(error, INPUT_ERROR, 0,
                    "mesh-under needs 802.15.4 frames: use --link zep or pipe");
    } else if (!*error && g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_set_error(error, INPUT_ERROR, 0, "%s exists; name another file, or remove it", path);
    }
    g_autofree char *name = g_path_get_basename(path);
    g_autoptr(GString) text = g_string_new(NULL);
    write_device_file(name, mode, link, text);
    if (*error || !output_file_write(path, text, error)) {
        return EXIT_BAD_INPUT;
    }
    if (g_str_equal(path, "-")) {
        return EXIT_PASSED;
    }
    g_autoptr(DeviceFile) device = device_file_load(options->registry, path, error);
    g_autoptr(GString) advice = g_string_new(NULL);
    if (device) {
        write_advice(device, advice);
    }
    return device && output_file_write("-", advice, error) ? EXIT_PASSED : EXIT_BAD_INPUT;
}
