/* The ethernet link, and the waiting that it shares with the zep link. */
#include "link_command.h"
#include "link_outage.h"

#include <errno.h>

/* How soon news of an interface is noticed, and Ctrl-C if it comes just before a wait. */
#define LONGEST_WAIT (50 * G_TIME_SPAN_MILLISECOND)
#define FRAMES_PER_TURN 64
#define TRIES_TO_SEND 3

static void receive_ethernet(Link *link, EthernetPort *port, LinkSide side)
{
    WireSpan frame;
    gint64 arrived = 0;
    for (int i = 0; i < FRAMES_PER_TURN && ethernet_port_receive(port, &frame, &arrived); i++) {
        link_receive(link, side, frame, arrived);
    }
    const char *loss = ethernet_port_loss(port);
    if (loss) {
        link_note_own_loss(link, loss);
    }
    link_mend_port(link, port, false);
}

void link_wait_live(Link *link, int fd, gint64 deadline)
{
    struct pollfd fds[6] = {
        {fd, POLLIN, 0},
        {link->outside ? ethernet_port_fd(link->outside) : -1, POLLIN, 0},
    };
    link_watch_streams(link->child, fds + 2);
    link_watch_streams(link->hook, fds + 4);
    child_wait(fds, G_N_ELEMENTS(fds), MIN(deadline, link_now(link) + LONGEST_WAIT));
    link_log_streams(link, link->child, fds + 2);
    link_log_streams(link, link->hook, fds + 4);
    if (link->hook) { /* one that has ended gives the terminal back */
        child_has_ended(link->hook, NULL);
    }
    if (!link_command_runs(link)) {
        link_check_child(link, false); /* a command may only switch the device on, and end */
    }
    if (link->outside) {
        receive_ethernet(link, link->outside, SIDE_OUTSIDE);
    }
}

void link_send_ethernet(Link *link, LinkSide side, WireSpan frame)
{
    EthernetPort *port = link_port(link, side);
    senders_note_sent(link, side, frame);
    const char *failure = NULL;
    for (int tries = 1; (failure = ethernet_port_send(port, frame)); tries++) {
        if (errno == EMSGSIZE || tries == TRIES_TO_SEND) {
            link_set_own_trouble(link, "the tester could not send a frame: %s", failure);
            return;
        }
        if (!link_mend_port(link, port, true)) {
            return;
        }
    }
}

static bool open_ethernet(Link *link, GError **error)
{
    const DeviceLink *settings = &link->device->link;
    link->state = ethernet_port_open(settings->interface, settings->carries_ipv4, error);
    return link->state != NULL;
}

static void close_ethernet(Link *link)
{
    ethernet_port_close(link->state);
}

static bool poll_ethernet(Link *link, gint64 deadline)
{
    bool has_time = link_now(link) < deadline;
    link_wait_live(link, ethernet_port_fd(link->state), deadline);
    receive_ethernet(link, link->state, SIDE_DOMAIN);
    return has_time;
}

static void read_keys(DeviceFile *device, DocValue link)
{
    static const char *const failures[] = {"none", "solicitation", NULL};
    const char *what = "the name of the tester's interface";
    DeviceLink *settings = &device->link;
    settings->interface =
        g_strdup(doc_text(doc_require(doc_as_name(doc_get(link, "interface")), what), what));
    settings->fails_by_solicitation = doc_choice(doc_get(link, "failure"), failures, 0);
    settings->failure_time = doc_duration(doc_get(link, "failure_time"), 0, 3 * G_TIME_SPAN_SECOND);
    settings->neighbor_cache_time = doc_duration(doc_get(link, "neighbor_cache_time"), 0, 0);
}

const LinkRow ethernet_link = {
    .name = "ethernet",
    .keys = (const char *const[]){"type", "interface", "failure", "failure_time",
                                  "neighbor_cache_time", NULL},
    .read = read_keys,
    .init_text = "  interface: eth1           # the tester's; nothing else should be on it\n"
                 "  # failure: solicitation   # if it takes an unanswered Neighbor\n"
                 "  # failure_time: 3s        # Solicitation for a failed link\n"
                 "# command: [./my-device]    # if the tester is to start it\n",
    .advice = "nothing at all came, so check `link.interface`, the cable and `device.mac`",
    .framings = ETHERNET_FRAMES,
    .backend = &(const LinkBackend){open_ethernet, close_ethernet, link_send_ethernet,
                                    .poll = poll_ethernet},
};
