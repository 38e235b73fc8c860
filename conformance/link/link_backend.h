/* Inside the link: what the three kinds share, and what each provides. */
#ifndef LINK_BACKEND_H
#define LINK_BACKEND_H

#include "child.h"
#include "device_link.h"
#include "interrupt.h"

typedef enum {
    FATE_UNDECIDED,
    FATE_ACKNOWLEDGED,
    FATE_LOST,
} Fate;

/* An 802.15.4 frame that the device may yet send again. */
typedef struct {
    GBytes *bytes; /* NULL in a free place */
    guint64 ticket;
    Fate fate;
    guint copies;
    gint64 arrived; /* the last copy */
} RecentFrame;

#define RECENT_FRAMES 8

typedef struct {
    bool (*open)(Link *link, GError **error);
    void (*close)(Link *link);
    void (*transmit)(Link *link, LinkSide side, WireSpan frame);
    /* Passes on what has come, waiting until `deadline` at most. False if no more can come. */
    bool (*poll)(Link *link, gint64 deadline);
    /* The last word on each copy of this frame so far. NULL where the link has no ACKs. */
    void (*settle)(Link *link, guint64 ticket, Fate fate);
} LinkBackend;

struct Link {
    const DeviceFile *device;
    const LinkBackend *backend;
    void *state; /* the backend's */
    struct EthernetPort *outside;
    Child *child;
    Child *hook;
    DeviceHook running_hook;
    bool hook_has_failed; /* and that is the trouble */

    GQueue events;
    guint64 tickets;
    RecentFrame recent[RECENT_FRAMES];
    guint frames_unasked; /* since the tester last did anything */
    gint64 unasked_since;
    guint log_lines;
    guint32 cut_off;

    gint64 virtual_now;
    gint64 wall_offset;
    const char *unsupported;
    bool lacks_reset;
    bool lacks_send;
    LinkDoubts doubts;
    char *trouble;
};

extern const LinkBackend pipe_backend;
extern const LinkBackend zep_backend;
extern const LinkBackend ethernet_backend;

void link_set_trouble(Link *link, const char *format, ...) G_GNUC_PRINTF(2, 3);
LinkEvent *link_push(Link *link, LinkEventKind kind, LinkSide side, WireSpan bytes);
void link_push_handled(Link *link, LinkSide side, WireSpan frame, bool from_tester,
                       const char *text);
void link_push_log(Link *link, const char *line);

/* Takes a frame from the device. Returns its ticket, which for a MAC retry is the first copy's. */
guint64 link_receive(Link *link, LinkSide side, WireSpan frame, gint64 arrived);
RecentFrame *link_find_recent(Link *link, guint64 ticket);
/* Acts on a frame's fate, if that is decided: for a MAC retry, which shares it. */
void link_repeat_fate(Link *link, guint64 ticket);

/* Logs the lines that a child has written to `stream`. */
void link_log_stream(Link *link, Child *child, LineReader *stream);
/* If the command has ended badly, or at all where `must_run`, makes that the trouble. */
bool link_check_child(Link *link, bool must_run);

/* link_ethernet.c: waits on `fd`, the outside port and the command's output. */
void link_wait_live(Link *link, int fd, gint64 deadline);
void link_send_ethernet(Link *link, struct EthernetPort *port, WireSpan frame);

/* link_pipe.c: queues a line. `word` is a static string. */
void pipe_say(Link *link, const char *word, const char *argument, const WireSpan *octets);
/* Forgets what was owed to the last process, and tells a new one the time. */
void pipe_start_over(Link *link);

/* link_hooks.c */
void link_run_hook(Link *link, DeviceHook hook, const DeviceStation *subject, WireSpan payload);

#endif
