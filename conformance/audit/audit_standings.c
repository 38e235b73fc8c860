#include "audit_standings.h"

Phrase standings_count(const Audit *audit)
{
    Phrase phrase = {0};
    static const Standing order[] = {STANDING_FAULTY, STANDING_SWALLOWS, STANDING_SOUND,
                                     STANDING_UNHEARD};
    for (size_t i = 0; i < G_N_ELEMENTS(order); i++) {
        guint count = audit->standings[order[i]];
        if (count && order[i] == STANDING_SWALLOWS) {
            phrase_add(&phrase, "%u that swallow%s packets", count, count == 1 ? "s" : "");
        } else if (count) {
            phrase_add(&phrase, "%u %s%s", count, standing_name(order[i]),
                       order[i] == STANDING_UNHEARD ? " (too little seen to say)" : "");
        }
    }
    return phrase;
}

Phrase sniffer_hearing(const Audit *audit)
{
    const SnifferHearing *hearing = &audit->hearing;
    Phrase phrase = {0};
    if (hearing->heard < 0) {
        phrase_add(&phrase, "too few frames to tell how much it missed");
    } else if (hearing->heard >= 1) {
        phrase_add(&phrase, "no transmission is known to be missing");
    } else {
        phrase_add(&phrase, "heard about %s of the transmissions", percent(hearing->heard).text);
    }
    if (hearing->deaf_routers) {
        phrase_add(&phrase, "and none of %u router%s", hearing->deaf_routers,
                   plural(hearing->deaf_routers));
    }
    return phrase;
}

Phrase standings_accusation(const Audit *audit)
{
    Phrase phrase = {0};
    for (Standing standing = STANDING_FAULTY; standing <= STANDING_SWALLOWS; standing++) {
        bool is_faulty = standing == STANDING_FAULTY;
        if (audit->standings[standing] > 1) {
            phrase_add(&phrase, "%u routers %s", audit->standings[standing],
                       is_faulty ? "are faulty" : "swallow packets");
        }
        for (RouterId id = 0; audit->standings[standing] == 1 && id < audit->routers->len; id++) {
            if (g_array_index(audit->routers, AuditRouter, id).standing == standing) {
                phrase_add(&phrase, "%s %s", router_text(audit, id).text,
                           is_faulty ? "is faulty" : "swallows packets");
            }
        }
    }
    return phrase;
}

const char *router_requirement(const Audit *audit, const AuditRouter *router)
{
    return router->standing == STANDING_FAULTY
               ? dff_requirement(router->requirement, audit->settings->capture.profile).id
               : NULL;
}

GArray *audit_doubted_routers(const Audit *audit)
{
    GArray *ids = g_array_new(FALSE, FALSE, sizeof(RouterId));
    for (Standing standing = STANDING_FAULTY; standing <= STANDING_UNHEARD; standing++) {
        for (RouterId id = 0; id < audit->routers->len; id++) {
            const AuditRouter *router = &g_array_index(audit->routers, AuditRouter, id);
            if (router->standing == standing && router->first_frame) {
                g_array_append_val(ids, id);
            }
        }
    }
    return ids;
}

void print_standing(const Audit *audit, const AuditRouter *router, GString *out)
{
    print_plain(out, "    %s.\n", router->evidence);
    if (router->standing == STANDING_FAULTY) {
        Requirement rule = dff_requirement(router->requirement, audit->settings->capture.profile);
        print_plain(out, "    %s, section %s: %s\n", rule.id, rule.section, rule.rule);
    }
    print_plain(out, "      filter: dff.stream == %u\n", router->first_stream);
}
