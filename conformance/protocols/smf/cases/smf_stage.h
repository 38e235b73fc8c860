/* What the files of the SMF script share: the case in play. */
#ifndef SMF_STAGE_H
#define SMF_STAGE_H

#include "smf_fit.h"
#include "smf_test_frame.h"
#include "smf_test_packet.h"

/* Lasts for a run, as Session.state. An odd stride visits every host number before it repeats. */
typedef struct {
    uint16_t host;
    uint16_t stride;
    gint64 slowest; /* on the pipe: the longest that a probe has been held back */
} SmfRun;

typedef struct {
    Session *session;
    const DeviceFile *device;
    uint32_t probe_token;
    GBytes *probe_answer; /* its frame, or NULL */

    /* From here on: only while a case is played. */
    const SmfVector *vector;
    SmfJudge *judge;
    SmfRoles cast;
    guint event_count;
    guint scene_of_event[SMF_MAX_STEPS];
    guint first_forwarded;    /* the event, or G_MAXUINT */
    GBytes *last_transmitted; /* an IP packet, or NULL */
} SmfStage;

void smf_stage_clear(SmfStage *stage);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SmfStage, smf_stage_clear)

/* smf_exchange.c */
SmfRoles smf_fresh_cast(Session *session, uint8_t version);
SmfSender smf_sender_in_role(const SmfStage *stage, SmfFrom role);
/* `padding` fills a short frame, unless it is SMF_UNSET. */
void smf_inject(SmfStage *stage, const DffAddress *from, WireSpan packet, int padding);
void smf_originate(SmfStage *stage, WireSpan payload);
/* Deals with what the device sends until `deadline`, or until `is_done` if that is not NULL. */
void smf_listen(SmfStage *stage, gint64 deadline, bool (*is_done)(const SmfStage *));
/* The cast's plain packet. A device that is no relay is asked to send one. */
bool smf_send_probe(SmfStage *stage, const SmfRoles *cast, gint64 deadline);
/* How far the pipe's clock moves at a time. */
gint64 smf_tick(const DeviceFile *device);
/* How long a packet may be held back: as declared, or more if the probes have shown it. */
gint64 smf_max_delay(const Session *session);

/* smf_verdict.c */
void smf_weigh_frame(SmfStage *stage, const Observation *observation, const SmfTestFrame *frame);
void smf_weigh_silence(SmfStage *stage);
/* What is wrong with the addresses of a frame from the device, or NULL. */
char *smf_frame_complaint(const DeviceFile *device, const SmfTestFrame *frame);

/* smf_probe.c, for SessionScript */
bool smf_probe(Session *session, gint64 deadline);
void smf_examine(Session *session, ProbeSheet *sheet);

/* smf_play.c */
void smf_play(Session *session, const Case *head);

#endif
