/* Runs `dffdrill audit` on the samples, and on captures that a test writes frame by frame. */
#ifndef AUDIT_SUPPORT_H
#define AUDIT_SUPPORT_H

#include "drill.h"

#define AUDIT(...) DRILL(dffdrill, "audit", __VA_ARGS__)

/* The path of a file in pcaps/. It is never freed. */
const char *sample(const char *name);

/* In the DFF header. */
enum {
    FLAG_DUP = 0x20,
    FLAG_RET = 0x10,
};

/* A mesh-under frame between short addresses. */
typedef struct {
    guint16 from;
    guint16 to;
    guint16 originator;
    guint16 destination;
    guint16 seq;
    guint8 hop_limit;
    guint8 flags;
} MeshFrame;

/* A pcap file of 802.15.4 without FCS. Its frames are a millisecond apart. */
typedef struct {
    GByteArray *octets;
    guint frames;
    guint milliseconds;
} Pcap;

Pcap pcap_begin(void);
void pcap_add(Pcap *pcap, MeshFrame frame);
void pcap_add_hex(Pcap *pcap, const char *hex);
/* Returns the path of a scratch file. */
const char *pcap_finish(Pcap *pcap, const char *name);

/* Follows keys and indexes that slashes divide, as in "findings/0/frame". It must lead somewhere.
 */
const json_t *json_at(const Drill *drill, const char *path);
/* Compares with the value as compact JSON. */
void check_json(const Drill *drill, const char *path, const char *expected);

#endif
