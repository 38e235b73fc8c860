/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The symbols that Wireshark looks for in an epan plugin. */
#include "packet-dff.h"
#include "packet-loadng.h"

#include <epan/tap.h>

#define EXPORTED __attribute__((visibility("default")))

EXPORTED const char plugin_version[] = PLUGIN_VERSION;
EXPORTED const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
EXPORTED const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

EXPORTED void plugin_register(void);

void plugin_register(void)
{
    static const proto_plugin plugin = {
        .register_protoinfo = proto_register_dff,
        .register_handoff = proto_reg_handoff_dff,
    };
    static const proto_plugin loadng = {
        .register_protoinfo = proto_register_loadng,
        .register_handoff = proto_reg_handoff_loadng,
    };
    static const tap_plugin statistics = {.register_tap_listener = dff_stats_register_tree};
    proto_register_plugin(&plugin);
    proto_register_plugin(&loadng);
    tap_register_plugin(&statistics);
}

#if DFF_HAVE_PLUGIN_DESCRIBE
EXPORTED uint32_t plugin_describe(void);

uint32_t plugin_describe(void)
{
    return WS_PLUGIN_DESC_DISSECTOR | WS_PLUGIN_DESC_TAP_LISTENER;
}
#endif
