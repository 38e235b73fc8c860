/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The symbols that Wireshark looks for in an epan plugin. */
#include "hop_by_hop.h"
#include "packet-dff.h"
#include "packet-loadng.h"
#include "packet-smf.h"
#include "packetbb_hook.h"

#include <epan/tap.h>

#define EXPORTED __attribute__((visibility("default")))

EXPORTED const char plugin_version[] = PLUGIN_VERSION;
EXPORTED const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
EXPORTED const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

static void register_protocols(void)
{
    hop_by_hop_register();
    packetbb_hook_register();
    proto_register_dff();
    proto_register_loadng();
    proto_register_smf();
}

static void hand_off_protocols(void)
{
    hop_by_hop_handoff();
    packetbb_hook_handoff();
    proto_reg_handoff_dff();
    proto_reg_handoff_loadng();
}

EXPORTED void plugin_register(void);

void plugin_register(void)
{
    static const proto_plugin plugin = {
        .register_protoinfo = register_protocols,
        .register_handoff = hand_off_protocols,
    };
    static const tap_plugin statistics = {.register_tap_listener = dff_stats_register_tree};
    proto_register_plugin(&plugin);
    tap_register_plugin(&statistics);
}

#if DFF_HAVE_PLUGIN_DESCRIBE
EXPORTED uint32_t plugin_describe(void);

uint32_t plugin_describe(void)
{
    return WS_PLUGIN_DESC_DISSECTOR | WS_PLUGIN_DESC_TAP_LISTENER;
}
#endif
