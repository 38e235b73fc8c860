#include "link_habits.h"

const QuirkLabel link_habit_labels[HABIT_COUNT] = {
    {"half-duplex", NULL, "is deaf just after it sends, and to data while it awaits an ACK", "zep"},
    {"lossy", NULL, "loses one frame in 30, each way", "zep"},
    {"fixed-peer", NULL, "talks only to link.listen", "zep"},
    {"own-channel", NULL, "hears only link.channel", "zep"},
    {"new-dsn", NULL, "gives each retry a new MAC sequence number", "zep"},
    {"frames-2015", NULL, "sends 2015 frames with IEs, and takes only an Enh-Ack", "zep"},
    {"lqi-mode", NULL, "writes ZEP in LQI mode", "zep"},
    {"busy-air", NULL, "shares the channel with nodes of another PAN", "zep"},
    {"checksum-offload", NULL, "leaves UDP and ICMPv6 checksums to the interface", "ethernet"},
};

char *link_habits_take(const char *names, LinkHabits *habits)
{
    g_auto(GStrv) words = g_strsplit(names ? names : "", ",", 0);
    g_autoptr(GString) rest = g_string_new(NULL);
    bool has_rest = names && !*names;
    *habits = (LinkHabits){0};
    for (GStrv word = words; *word; word++) {
        LinkHabit habit = 0;
        g_strstrip(*word);
        while (habit < HABIT_COUNT && !g_str_equal(*word, link_habit_labels[habit].name)) {
            habit++;
        }
        if (habit < HABIT_COUNT) {
            habits->has[habit] = true;
        } else {
            g_string_append_printf(rest, "%s%s", has_rest ? "," : "", *word);
            has_rest = true;
        }
    }
    return has_rest ? g_strdup(rest->str) : NULL;
}
