/* What the files of the LOADng script share: the cast of a case, and the case in play. */
#ifndef LOADNG_STAGE_H
#define LOADNG_STAGE_H

#include "address_pool.h"
#include "loadng_device.h"
#include "loadng_vector.h"
#include "session.h"

#define LOADNG_TEST_TLV 252 /* for experiments, so no device should know it */

/* Lasts for a run, as Session.state. */
typedef struct {
    AddressPool pool;
    uint8_t mac_sequence;
    DffAddress prober; /* the originator of probes: one for each case, to spare small tables */
    uint16_t probe_seq;
    gint64 last_discovery; /* when the device's last own RREQ was seen; 0 if none was */
    bool ended_in_silence; /* the last attempt lacked a message */
} LoadngRun;

typedef struct {
    Session *session;
    const DeviceFile *device;
    const LoadngSettings *settings;
    LoadngRun *run;
    bool probe_was_answered;

    /* From here on: only while a case is played. */
    const LoadngVector *vector;
    LoadngJudge *judge;
    DffAddress addresses[ROLE_COUNT];
    GArray *sought; /* of DffAddress: the destinations of data */
    const LoadngScene *scene;
    guint matches[LOADNG_MAX_PATTERNS];
    bool was_overtaken; /* a timer ran out where the story does not wait for it */
} LoadngStage;

/* loadng_cast.c */
/* The neighbour that plays a role, or DFF_HOP_NONE. The last sound one is kept for probes. */
DffHop loadng_cast_neighbor(const DeviceFile *device, LoadngRole role);
DffHop loadng_probe_neighbor(const DeviceFile *device);
const char *loadng_skip_reason(const Session *session, const Case *head);
/* A stage with no case on it. */
LoadngStage loadng_stage(Session *session);
DffAddress loadng_fresh_address(LoadngStage *stage);
void loadng_cast(LoadngStage *stage);
/* False for a frame that holds neither a control message nor the tester's data. */
bool loadng_message_in(const DeviceFile *device, const LoadngFrame *frame, LoadngMessage *message);
bool loadng_describe(const DeviceFile *device, WireSpan bytes, GString *summary);
/* Without the sequence number, if that is for the device to choose. */
void loadng_describe_packet(const LoadngPacket *packet, bool with_seq, GString *out);

/* loadng_exchange.c */
/* Sends a control or data packet from a neighbour. */
ReportEvent *loadng_inject(LoadngStage *stage, DffHop from, const LoadngPacket *packet);
/* Deals with what the device sends until `deadline`, or until `is_done` if that is not NULL. */
void loadng_listen(LoadngStage *stage, gint64 deadline, bool (*is_done)(const LoadngStage *));
bool loadng_send_probe(LoadngStage *stage, gint64 deadline);
/* The judge's clock. */
DffTime loadng_now(const LoadngStage *stage);

/* loadng_verdict.c */
/* Each holds the device to the judge and to the vector. The first says whether it was allowed. */
bool loadng_weigh_message(LoadngStage *stage, const Observation *observation,
                          const LoadngMessage *message);
void loadng_weigh_silence(LoadngStage *stage);
/* Stops a case whose steps the device's timers do not leave room for. */
void loadng_give_up_on_timers(LoadngStage *stage);

/* loadng_play.c */
void loadng_play(Session *session, const Case *head);

#endif
