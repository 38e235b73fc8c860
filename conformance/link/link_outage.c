#include "link_outage.h"

#include "link_command.h"

#define SHORTEST_PATIENCE G_TIME_SPAN_SECOND
#define LONGEST_PATIENCE (10 * G_TIME_SPAN_SECOND)
/* The far end may be ready a moment after ours. */
#define TIME_TO_SETTLE (50 * G_TIME_SPAN_MILLISECOND)

EthernetPort *link_port(const Link *link, LinkSide side)
{
    if (side == SIDE_OUTSIDE) {
        return link->outside;
    }
    return link->row == &ethernet_link ? link->state : NULL;
}

void link_expect_outage(Link *link)
{
    for (LinkSide side = SIDE_DOMAIN; side <= SIDE_OUTSIDE; side++) {
        EthernetPort *port = link_port(link, side);
        if (port) {
            PortHealth *health = ethernet_port_health(port);
            health->device_is_starting = true;
            health->device_started = link_now(link);
            health->tickets = link->tickets;
        }
    }
}

static void give_up(Link *link, PortHealth *health, const GError *error)
{
    const char *name = health->watch.name;
    health->was_given_up = true;
    if (health->watch.state == INTERFACE_HAS_NO_CARRIER) {
        link_set_own_trouble(link,
                             "the tester's interface %s has no carrier, and it did not come back; "
                             "check the cable, and that the far end is up",
                             name);
    } else if (health->watch.state == INTERFACE_IS_DOWN) {
        link_set_own_trouble(link,
                             "the tester's interface %s went down and stayed down; bring it up "
                             "with `ip link set %s up`",
                             name, name);
    } else {
        link_set_own_trouble(link, "the tester's interface %s %s%s", name,
                             error ? "cannot be opened again: " : "has gone, or keeps failing",
                             error ? error->message : "");
    }
}

/* Returns whether the interface has worked for all that time. */
static bool wait_a_moment(Link *link, InterfaceWatch *watch)
{
    bool works = watch->state == INTERFACE_WORKS;
    gint64 until = link_now(link) + TIME_TO_SETTLE;
    while (link_now(link) < until) {
        struct pollfd fds[4];
        link_watch_streams(link->child, fds);
        link_watch_streams(link->hook, fds + 2);
        poll_until(fds, G_N_ELEMENTS(fds), until);
        link_log_streams(link, link->child, fds);
        link_log_streams(link, link->hook, fds + 2);
    }
    return interface_watch_read(watch) == INTERFACE_WORKS && works;
}

/* The sockets keep an old error, or the old interface, so new ones are opened. */
static bool await_port(Link *link, EthernetPort *port, bool reopens)
{
    PortHealth *health = ethernet_port_health(port);
    gint64 patience = CLAMP(link->device->startup_timeout, SHORTEST_PATIENCE, LONGEST_PATIENCE);
    gint64 deadline = link_now(link) + (health->was_given_up ? 0 : patience);
    g_autoptr(GError) error = NULL;
    while (!link->trouble && !interrupt_requested()) {
        if (wait_a_moment(link, &health->watch)) {
            g_clear_error(&error);
            if (!reopens || ethernet_port_reopen(port, &error)) {
                health->was_given_up = false;
                return reopens;
            }
        }
        if (!health->was_given_up) { /* a TAP interface loses its carrier when the device crashes */
            link_check_child(link, false);
        }
        if (link_now(link) > deadline) {
            give_up(link, health, error);
        }
    }
    return false;
}

/* Nothing waits for the carrier then: the harness goes on probing. */
static void allow_for_start(Link *link, PortHealth *health)
{
    gint64 deadline = health->device_started + link->device->startup_timeout - TIME_TO_SETTLE;
    if (health->watch.state != INTERFACE_WORKS && link_now(link) > deadline) {
        give_up(link, health, NULL);
    }
}

bool link_ports_are_back(Link *link)
{
    for (LinkSide side = SIDE_DOMAIN; side <= SIDE_OUTSIDE; side++) {
        EthernetPort *port = link_port(link, side);
        if (port && ethernet_port_health(port)->was_given_up) {
            interface_watch_read(&ethernet_port_health(port)->watch);
            await_port(link, port, true);
        }
    }
    return !link->trouble;
}

bool link_mend_port(Link *link, EthernetPort *port, bool has_failed)
{
    PortHealth *health = ethernet_port_health(port);
    InterfaceWatch *watch = &health->watch;
    bool is_heard = link->tickets != health->tickets;
    if (has_failed || (health->device_is_starting && is_heard)) {
        interface_watch_ask(watch);
    }
    InterfaceState news = interface_watch_read(watch);
    const char *error = ethernet_port_error(port);
    bool is_ours = error || MAX(news, watch->state) > INTERFACE_HAS_NO_CARRIER;
    if (!is_ours && !is_heard) {
        allow_for_start(link, health);
        return false;
    }
    bool has_lost =
        is_ours || has_failed || (news != INTERFACE_WORKS && !health->device_is_starting);
    health->device_is_starting = !is_heard;
    if (link->trouble || (!has_lost && watch->state == INTERFACE_WORKS)) {
        return false;
    }
    if (has_lost) {
        g_autofree char *line = g_strdup_printf("the tester waits for its interface %s%s%s",
                                                watch->name, error ? ": " : "", error ? error : "");
        link_push_log(link, line);
        link_note_own_loss(link, error ? "the capture failed for a moment"
                                       : "the tester's interface was down for a moment");
    }
    bool was_sending = link->sending_since != 0;
    link_set_sending(link, true); /* this time is not the device's */
    bool is_reopened = await_port(link, port, has_lost);
    link_set_sending(link, was_sending);
    return is_reopened;
}
