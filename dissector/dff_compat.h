/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Every difference between Wireshark 4.0, 4.2, 4.4 and 4.6 that the plugin meets. */
#ifndef DFF_COMPAT_H
#define DFF_COMPAT_H

#include <stdbool.h>

#include <epan/packet.h>
#include <ws_version.h>

#define DFF_WIRESHARK_AT_LEAST(major, minor)                                                       \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

#if DFF_WIRESHARK_AT_LEAST(4, 4)
#include <wsutil/plugins.h>
#define DFF_HAVE_PLUGIN_DESCRIBE 1
/* What a heuristic returns and a boolean preference holds. */
typedef bool WiresharkBool;
#else
#define DFF_HAVE_PLUGIN_DESCRIBE 0
typedef gboolean WiresharkBool;
#define tvb_get_uint8 tvb_get_guint8
#endif

/* The last parameter of a conversation filter's callbacks, and its argument at registration. */
#if DFF_WIRESHARK_AT_LEAST(4, 2)
#define DFF_FILTER_USER_DATA , void *user_data G_GNUC_UNUSED
#define DFF_FILTER_NO_USER_DATA , NULL
#else
#define DFF_FILTER_USER_DATA
#define DFF_FILTER_NO_USER_DATA
#endif

#endif
