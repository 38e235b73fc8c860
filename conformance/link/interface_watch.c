#include "interface_watch.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <sys/socket.h>
#include <unistd.h>
/* After net/if.h, which lacks IFF_LOWER_UP. */
#include <linux/if.h>

void interface_watch_open(InterfaceWatch *watch, const char *name)
{
    struct sockaddr_nl address = {.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK};
    int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
    if (fd >= 0 && bind(fd, (struct sockaddr *)&address, sizeof address) < 0) {
        close(fd);
        fd = -1;
    }
    *watch = (InterfaceWatch){g_strdup(name), fd, INTERFACE_WORKS, -1};
    interface_watch_ask(watch);
}

void interface_watch_close(InterfaceWatch *watch)
{
    if (watch->fd >= 0) {
        close(watch->fd);
    }
    g_free(watch->name);
}

/* The answer looks like any other news. */
void interface_watch_ask(InterfaceWatch *watch)
{
    struct {
        struct nlmsghdr header;
        struct ifinfomsg about;
    } request = {{.nlmsg_len = sizeof request, RTM_GETLINK, NLM_F_REQUEST},
                 {.ifi_index = (int)if_nametoindex(watch->name)}};
    if (request.about.ifi_index) {
        send(watch->fd, &request, sizeof request, 0);
    }
}

static InterfaceState state_of(const struct nlmsghdr *message, unsigned flags)
{
    if (message->nlmsg_type == RTM_DELLINK) {
        return INTERFACE_IS_GONE;
    }
    if (!(flags & IFF_UP)) {
        return INTERFACE_IS_DOWN;
    }
    return flags & IFF_LOWER_UP && flags & IFF_RUNNING ? INTERFACE_WORKS : INTERFACE_HAS_NO_CARRIER;
}

/* It goes by name, since an interface that is plugged in again has a new index. */
static InterfaceState take_news(InterfaceWatch *watch, struct nlmsghdr *message)
{
    struct ifinfomsg *about = NLMSG_DATA(message);
    if ((message->nlmsg_type != RTM_NEWLINK && message->nlmsg_type != RTM_DELLINK) ||
        about->ifi_family != AF_UNSPEC) { /* the others are a bridge's news of its ports */
        return INTERFACE_WORKS;
    }
    bool is_ours = false;
    gint64 changes = -1;
    ssize_t left = (ssize_t)IFLA_PAYLOAD(message);
    for (struct rtattr *field = IFLA_RTA(about); RTA_OK(field, left);
         field = RTA_NEXT(field, left)) {
        if (field->rta_type == IFLA_IFNAME) {
            is_ours = g_str_equal(RTA_DATA(field), watch->name);
        } else if (field->rta_type == IFLA_CARRIER_CHANGES) {
            changes = *(guint32 *)RTA_DATA(field);
        }
    }
    if (!is_ours) {
        return INTERFACE_WORKS;
    }
    InterfaceState before = watch->state;
    bool has_flickered = watch->carrier_changes >= 0 && changes != watch->carrier_changes;
    watch->state = state_of(message, about->ifi_flags);
    watch->carrier_changes = changes;
    if (watch->state > before) {
        return watch->state;
    }
    return has_flickered && before == INTERFACE_WORKS ? INTERFACE_HAS_NO_CARRIER : INTERFACE_WORKS;
}

InterfaceState interface_watch_read(InterfaceWatch *watch)
{
    struct nlmsghdr messages[1024];
    InterfaceState worst = INTERFACE_WORKS;
    for (;;) {
        ssize_t left = recv(watch->fd, messages, sizeof messages, 0);
        if (left < 0 && errno == ENOBUFS) { /* news was lost, but the carrier's count will tell */
            while (recv(watch->fd, messages, sizeof messages, 0) > 0) {
            }
            interface_watch_ask(watch);
            continue;
        }
        if (left <= 0) {
            return worst;
        }
        for (struct nlmsghdr *message = messages; NLMSG_OK(message, left);
             message = NLMSG_NEXT(message, left)) {
            InterfaceState news = take_news(watch, message);
            worst = MAX(worst, news);
        }
    }
}
