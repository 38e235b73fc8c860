/*
 * One page that loads nothing. Its script adds zoom, search and journeys; all else is there
 * without it. Anchors are numbers, never foreign text.
 */
#include "audit_formats.h"
#include "audit_page.h"
#include "audit_standings.h"
#include "report_html_style.h"
#include "report_json_values.h"
#include "report_tone.h"

enum {
    MAX_LINK_ROWS = 200,
    MAX_OPEN_GROUPS = 5,
    MAX_GROUPS = 5000,
    SHA256_SIZE = 32,
};

static void write_head(const Audit *audit, const char *paths, GString *out)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    guint8 digest[SHA256_SIZE];
    g_checksum_update(checksum, audit_page_js, -1);
    g_checksum_get_digest(checksum, digest, &(gsize){sizeof digest});
    g_autofree char *hash = g_base64_encode(digest, sizeof digest);
    g_autofree char *policy = g_strdup_printf("; script-src 'sha256-%s'", hash);
    report_html_begin_head(out, policy);
    print_markup(out, "<title>%s: audit of %s</title>\n", audit_result(audit), paths);
    report_html_style(out, false);
    g_string_append_printf(out, "<style>\n%s</style>\n</head>\n", (const char *)audit_page_css);
}

static void write_tallies(const char *title, const GArray *tallies, GString *out)
{
    if (tallies->len == 0) {
        return;
    }
    print_markup(out, "<h3>%s</h3>\n<ul>\n", title);
    for (guint i = 0; i < tallies->len; i++) {
        const CaptureTally *tally = &g_array_index(tallies, CaptureTally, i);
        print_markup(out, "<li><b>" U64 "</b> %s <span class=\"faint\">%s</span></li>\n",
                     tally->count, tally->what, tally->advice);
    }
    g_string_append(out, "</ul>\n");
}

static void write_doubted(const Audit *audit, GString *out)
{
    g_autoptr(GArray) doubted = audit_doubted_routers(audit);
    for (guint i = 0; i < MIN(doubted->len, MAP_MAX_ROUTERS); i++) {
        RouterId id = g_array_index(doubted, RouterId, i);
        const AuditRouter *router = &g_array_index(audit->routers, AuditRouter, id);
        const char *tone = router_is_accused(router) ? "bad" : "caution";
        const char *requirement = router_requirement(audit, router);
        print_markup(out,
                     "<p class=\"finding %s\"><span class=\"badge %s\">%s</span> "
                     "<a href=\"#router-%u\">%s</a> %s %s%s. <code>dff.stream == %u</code></p>\n",
                     tone, tone, standing_name(router->standing), id, router_text(audit, id).text,
                     requirement ? requirement : "",
                     router_is_accused(router) ? "" : "This capture cannot settle it. ",
                     router->evidence, router->first_stream);
    }
}

static void write_summary(const Audit *audit, const char *paths, GString *out)
{
    print_markup(out, "<h1>%s audit</h1>\n<p class=\"faint\">%s%s; dffdrill %s</p>\n",
                 dff_catalogues[audit->settings->capture.profile].specification, paths,
                 audit->settings->complete ? ", taken as complete" : "", DFFDRILL_VERSION);
    print_markup(out, "<div class=\"result %s\"><strong>%s</strong> %s\n<dl>\n",
                 tone_class(audit_tone(audit)), audit_result(audit), audit_reason(audit).text);
    audit_summary(audit, print_summary_markup, out);
    g_string_append(out, "</dl></div>\n");
    write_doubted(audit, out);
    for (guint i = 0; i < audit->notes->len; i++) {
        print_markup(out, "<p class=\"finding caution\">%s</p>\n",
                     (const char *)audit->notes->pdata[i]);
    }
    if (audit->dff_frames == 0) {
        write_tallies("The capture holds", audit->contents, out);
    }
    write_tallies("Unread frames", audit->unread, out);
}

static void write_router_link(const Audit *audit, RouterId router, GString *out)
{
    if (router == NO_ROUTER) {
        print_markup(out, "%s", router_text(audit, router).text);
    } else {
        print_markup(out, "<a href=\"#router-%u\"><code>%s</code></a>", router,
                     router_text(audit, router).text);
    }
}

static void write_topology(const Audit *audit, const GArray *shown, guint traces, GString *out)
{
    g_string_append(
        out,
        "<h2 id=\"topology\">Topology and journeys</h2>\n<div class=\"explorer\"><div>\n"
        "<div id=\"zoom\" class=\"scripted\"><button value=\"0.6\" title=\"Zoom in\">+</button>"
        "<button value=\"1.667\" title=\"Zoom out\">−</button><button "
        "value=\"1000\">All</button></div>\n");
    audit_map(audit, shown, out);
    g_string_append(
        out,
        "<p class=\"legend\">Failed, in the worse direction: <span class=\"sound\">none</span> "
        "<span class=\"fair\">under 10%</span> <span class=\"poor\">under 50%</span> "
        "<span class=\"broken\">50% or more</span> <b class=\"bad\">violations</b> <b "
        "class=\"caution\">suspects</b></p>\n"
        "<p class=\"faint\">Thicker links carried more. Places follow hop counts, not geography. "
        "<span class=\"scripted\">Drag to move; Ctrl and the wheel, or a double click, to "
        "zoom.</span></p>\n"
        "</div><aside class=\"scripted\"><div id=\"detail\"></div><div id=\"chooser\">\n"
        "<input id=\"search\" type=\"search\" placeholder=\"Address, stream, loop, violation…\" "
        "aria-label=\"Search the journeys\">\n");
    print_markup(
        out,
        "<p class=\"faint\">%u of " U64
        " journeys%s.</p>\n<div id=\"journeys\"></div></div></aside></div>\n"
        "<noscript><p>With scripts allowed, this page also draws single journeys.</p></noscript>\n",
        traces, audit->journeys, traces < audit->journeys ? ", some of each kind" : "");
}

static void write_group(const Audit *audit, const AuditGroup *group, bool is_open, GString *out)
{
    const Charge *charge = &group->charge;
    Requirement requirement = charge_requirement(audit, charge);
    print_markup(
        out,
        "<details class=\"case\" data-router=\"%u\"%s><summary><span class=\"badge %s\">%s</span>",
        charge->router, is_open ? " open" : "", charge->is_violation ? "bad" : "caution",
        certainty_name(charge));
    write_router_link(audit, charge->router, out);
    print_markup(out,
                 "<code class=\"rule\">%s</code> " U64
                 " frame%s</summary>\n<div><p>Section %s, %s: %s</p>\n<ul class=\"scroll\">\n",
                 requirement.id, group->count, plural(group->count), requirement.section,
                 requirement_level_name(requirement.level), requirement.rule);
    for (guint i = 0; i < group->listed; i++) {
        const AuditFinding *finding = audit->findings->pdata[group->first_listed + i];
        print_markup(out,
                     "<li data-frame=\"" U64 "\" data-stream=\"%u\">Frame " U64
                     ": <span>%s</span> <code>%s</code></li>\n",
                     finding->frame, finding->stream, finding->frame, finding->message,
                     finding_filter(finding).text);
    }
    if (group->count > group->listed) {
        print_markup(
            out, "<li class=\"faint\">" U64 " not listed; the first of all is frame " U64 "</li>\n",
            group->count - group->listed, group->first_frame);
    }
    g_string_append(out, "</ul></div></details>\n");
}

static void write_findings(const Audit *audit, GString *out)
{
    print_markup(
        out,
        "<h2 id=\"findings\">Findings</h2>\n<p class=\"faint\">%s</p>\n<div class=\"scroll "
        "tall\">\n",
        audit->groups->len
            ? "The frames in hand prove a violation. A suspect has another explanation, such as a "
              "frame "
              "that the sniffer missed. Each has a filter for Wireshark with the DFF plugin."
            : "None.");
    for (guint i = 0; i < MIN(audit->groups->len, MAX_GROUPS); i++) {
        const AuditGroup *group = &g_array_index(audit->groups, AuditGroup, i);
        write_group(audit, group, group->charge.is_violation && i < MAX_OPEN_GROUPS, out);
    }
    if (audit->groups->len > MAX_GROUPS) {
        print_markup(out, "<p>The JSON report has %u more groups.</p>\n",
                     audit->groups->len - MAX_GROUPS);
    }
    g_string_append(out, "</div>\n");
}

static void write_links(const Audit *audit, GString *out)
{
    guint failing = 0;
    while (failing < audit->links->len &&
           g_array_index(audit->links, AuditLink, failing).failures > 0) {
        failing++;
    }
    print_markup(out,
                 "<h2 id=\"links\">Worst links</h2>\n<p class=\"faint\">%u of %u one-way links had "
                 "a failure.</p>\n",
                 failing, audit->links->len);
    if (failing == 0) {
        return;
    }
    g_string_append(
        out, "<div class=\"scroll\"><table "
             "class=\"figures\"><thead><tr><th>Link</th><th>Transmissions</th>"
             "<th>MAC retries</th><th>Failed</th><th>Failure rate</th></tr></thead><tbody>\n");
    for (guint i = 0; i < MIN(failing, MAX_LINK_ROWS); i++) {
        const AuditLink *link = &g_array_index(audit->links, AuditLink, i);
        g_string_append(out, "<tr><td>");
        write_router_link(audit, link->from, out);
        g_string_append(out, " → ");
        write_router_link(audit, link->to, out);
        print_markup(out,
                     "</td><td>" U64 "</td><td>" U64 "</td><td>" U64
                     "</td><td class=\"%s\">%s</td></tr>\n",
                     link->transmissions, link->retries, link->failures, link_grade(link),
                     percent(link_failure_rate(link)).text);
    }
    g_string_append(out, "</tbody></table></div>\n");
}

static void write_routers(const Audit *audit, const GArray *shown, GString *out)
{
    g_string_append(
        out,
        "<h2 id=\"routers\">Routers</h2>\n<p><input id=\"find\" class=\"scripted\" type=\"search\" "
        "placeholder=\"Address\" aria-label=\"Search the routers\"></p>\n"
        "<div class=\"scroll\"><table class=\"figures\" id=\"census\"><thead><tr><th>Router</th>");
    for (int kind = 0; kind < COUNT_KINDS; kind++) {
        print_markup(out, "<th>%s</th>", count_names[kind].heading);
    }
    g_string_append(out, "</tr></thead><tbody>\n");
    for (guint i = 0; i < shown->len; i++) {
        RouterId id = g_array_index(shown, RouterId, i);
        const AuditRouter *router = &g_array_index(audit->routers, AuditRouter, id);
        print_markup(out, "<tr id=\"row-%u\" class=\"%s\"><td>", id, router_tone(router));
        write_router_link(audit, id, out);
        print_markup(out, " <span class=\"faint\">%s</span>", standing_name(router->standing));
        for (int kind = 0; kind < COUNT_KINDS; kind++) {
            print_markup(out, "</td><td>" U64, router->counts[kind]);
        }
        g_string_append(out, "</td></tr>\n");
    }
    g_string_append(out, "</tbody></table></div>\n");
}

static json_t *hop_to_json(const Audit *audit, const AuditHop *hop)
{
    const char *tone = hop->has_violation ? "bad" : hop->has_suspect ? "caution" : "";
    return json_pack("[I,f,I,I,I,i,b,b,s,s]", (json_int_t)hop->frame,
                     (double)hop->elapsed / G_USEC_PER_SEC, (json_int_t)hop->sender,
                     (json_int_t)hop->receiver, (json_int_t)hop->failed_receiver, hop->hop_limit,
                     hop->dup, hop->ret, tone, hop_meaning(audit, hop).text);
}

static json_t *trace_to_json(const Audit *audit, const AuditTrace *trace)
{
    const Journey *journey = &trace->journey;
    json_t *object = json_object();
    set_integer(object, "stream", journey->stream);
    set_text(object, "originator", wire_address_text(&journey->originator).text);
    set_text(object, "destination", wire_address_text(&journey->destination).text);
    set_integer(object, "seq", journey->seq);
    set_text(object, "ending", journey_ending(audit, journey).text);
    set_integer(object, "last", journey->last_router);
    set_integer(object, "transmissions", journey->transmissions);
    json_object_set_new(
        object, "events",
        json_pack("{s:I,s:I,s:I,s:I,s:I}", "violation", (json_int_t)trace->violations, "suspect",
                  (json_int_t)trace->suspects, "failure", (json_int_t)journey->failures, "return",
                  (json_int_t)journey->returns, "loop", (json_int_t)journey->loops));
    json_t *hops = json_array();
    for (guint i = 0; i < trace->hops->len; i++) {
        json_array_append_new(hops, hop_to_json(audit, &g_array_index(trace->hops, AuditHop, i)));
    }
    json_object_set_new(object, "hops", hops);
    return object;
}

static void write_script(const Audit *audit, GString *out)
{
    g_string_append(out, "<script type=\"application/json\" id=\"traces\">[");
    guint chosen = audit->chosen->len;
    for (guint i = 0; i < chosen + audit->sampled->len; i++) {
        const AuditTrace *trace =
            i < chosen ? audit->chosen->pdata[i] : audit->sampled->pdata[i - chosen];
        g_autoptr(GString) line = g_string_new(i ? ",\n" : "");
        print_json(line, trace_to_json(audit, trace), JSON_COMPACT | JSON_REAL_PRECISION(9));
        g_string_replace(line, "<", "\\u003c", 0);
        g_string_append(out, line->str);
    }
    g_string_append_printf(out, "]</script>\n<script>%s</script>\n", (const char *)audit_page_js);
}

void audit_html(const Audit *audit, GString *out)
{
    g_autofree char *paths = audit_sources(audit);
    write_head(audit, paths, out);
    g_string_append(out, "<body>\n");
    write_summary(audit, paths, out);
    if (audit->dff_frames > 0) {
        g_autoptr(GArray) shown = audit_troubled_routers(audit, MAP_MAX_ROUTERS);
        g_string_append(
            out,
            "<nav><a href=\"#topology\">Topology and journeys</a><a href=\"#findings\">Findings</a>"
            "<a href=\"#links\">Worst links</a><a href=\"#routers\">Routers</a></nav>\n");
        write_topology(audit, shown, audit->chosen->len + audit->sampled->len, out);
        write_findings(audit, out);
        write_links(audit, out);
        write_routers(audit, shown, out);
        write_script(audit, out);
    }
    g_string_append(out, "</body>\n</html>\n");
}
