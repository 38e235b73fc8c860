/* What the files of the SMF script share: the case in play. */
#ifndef SMF_STAGE_H
#define SMF_STAGE_H

#include "smf_fit.h"
#include "smf_test_packet.h"

/* Lasts for a run, as Session.state. An odd stride visits every host number before it repeats. */
typedef struct {
    uint16_t host;
    uint16_t stride;
} SmfRun;

typedef struct {
    Session *session;
    const DeviceFile *device;
    uint32_t probe_token;
    bool probe_came_out;

    /* From here on: only while a case is played. */
    const SmfVector *vector;
    SmfJudge *judge;
    SmfCast cast;
    guint event_count;
    guint scene_of_event[SMF_MAX_STEPS];
    guint first_forwarded;    /* the event, or G_MAXUINT */
    GBytes *last_transmitted; /* an IP packet, or NULL */
} SmfStage;

/* smf_exchange.c */
SmfCast smf_fresh_cast(Session *session, uint8_t version);
SmfSender smf_sender_in_role(const SmfStage *stage, SmfFrom role);
void smf_inject(SmfStage *stage, const DffAddress *from, WireSpan packet);
void smf_originate(SmfStage *stage, WireSpan payload);
/* Deals with what the device sends until `deadline`, or until `is_done` if that is not NULL. */
void smf_listen(SmfStage *stage, gint64 deadline, bool (*is_done)(const SmfStage *));
bool smf_send_probe(SmfStage *stage, gint64 deadline);

/* smf_verdict.c */
void smf_weigh_frame(SmfStage *stage, const Heard *heard, const SmfTestFrame *frame);
void smf_weigh_silence(SmfStage *stage);

/* smf_play.c */
void smf_play(Session *session, const Case *head);

#endif
