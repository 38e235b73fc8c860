/* The topology that the frames show, as inline SVG for audit_page.css and audit_page.js. */
#include "audit_formats.h"

#include "audit_words.h"
#include "graph_layout.h"

#include <math.h>
#include <string.h>

enum {
    WIDTH = 900,
    HEIGHT = 700,
    MARGIN = 50,
    MAX_LABELLED = 60, /* with more routers, labels appear as the reader zooms in */
    NOT_DRAWN = -1,
};

/* Both directions between two routers. */
typedef struct {
    const AuditLink *worse;
    const AuditLink *better; /* or NULL */
} Line;

typedef struct {
    const Audit *audit;
    int *places; /* for each router, its index in `points`, or NOT_DRAWN */
    Point *points;
    double radius;
    GString *out;
} Map;

const char *link_grade(const AuditLink *link)
{
    double rate = link_failure_rate(link);
    return rate >= 0.5 ? "broken" : rate >= 0.1 ? "poor" : rate > 0 ? "fair" : "sound";
}

/* Worst first, as the links are. */
static GArray *pair_links(const Map *map, guint *left_out)
{
    GArray *lines = g_array_new(FALSE, FALSE, sizeof(Line));
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < map->audit->links->len; i++) {
        const AuditLink *link = &g_array_index(map->audit->links, AuditLink, i);
        int from = map->places[link->from];
        int to = map->places[link->to];
        if (from == NOT_DRAWN || to == NOT_DRAWN || from == to) {
            continue;
        }
        gpointer ends = GINT_TO_POINTER(MIN(from, to) * MAP_MAX_ROUTERS + MAX(from, to));
        guint number = GPOINTER_TO_UINT(g_hash_table_lookup(numbers, ends));
        if (number) {
            Line *line = &g_array_index(lines, Line, number - 1);
            bool is_worse = link_failure_rate(link) > link_failure_rate(line->worse);
            *line = is_worse ? (Line){link, line->worse} : (Line){line->worse, link};
        } else if (lines->len < MAP_MAX_LINES) {
            g_array_append_vals(lines, &(Line){.worse = link}, 1);
            g_hash_table_insert(numbers, ends, GUINT_TO_POINTER(lines->len));
        } else {
            ++*left_out;
        }
    }
    return lines;
}

static Point position(const Map *map, RouterId router)
{
    Point point = map->points[map->places[router]];
    return (Point){point.x + MARGIN, point.y + MARGIN};
}

static guint64 traffic(const Line *line)
{
    return line->worse->transmissions + (line->better ? line->better->transmissions : 0);
}

static void describe_link(const Map *map, const AuditLink *link)
{
    print_markup(map->out, "%s → %s: " U64 " of " U64 " failed",
                 router_text(map->audit, link->from).text, router_text(map->audit, link->to).text,
                 link->failures, link_attempts(link));
}

static void draw_lines(const Map *map, const GArray *lines)
{
    guint64 busiest = 1;
    for (guint i = 0; i < lines->len; i++) {
        busiest = MAX(busiest, traffic(&g_array_index(lines, Line, i)));
    }
    g_string_append(map->out, "<g id=\"lines\">\n");
    for (guint i = lines->len; i-- > 0;) {
        const Line *line = &g_array_index(lines, Line, i);
        Point from = position(map, line->worse->from);
        Point to = position(map, line->worse->to);
        g_string_append_printf(map->out,
                               "<path class=\"%s\" data-ends=\"%u %u\" d=\"M%.1f %.1fL%.1f %.1f\" "
                               "stroke-width=\"%.1f\"><title>",
                               link_grade(line->worse), line->worse->from, line->worse->to, from.x,
                               from.y, to.x, to.y,
                               1 + 3 * sqrt((double)traffic(line) / (double)busiest));
        describe_link(map, line->worse);
        if (line->better) {
            g_string_append_c(map->out, '\n');
            describe_link(map, line->better);
        }
        g_string_append(map->out, "</title></path>\n");
    }
    g_string_append(map->out, "</g>\n");
}

static void draw_rates(const Map *map, const GArray *lines)
{
    g_string_append(map->out, "<g id=\"rates\">\n");
    for (guint i = 0; i < lines->len; i++) {
        const AuditLink *link = g_array_index(lines, Line, i).worse;
        Point from = position(map, link->from);
        Point to = position(map, link->to);
        if (link->failures > 0) {
            g_string_append_printf(
                map->out,
                "<g transform=\"translate(%.1f %.1f)\"><text class=\"%s\" y=\"4\">%s</text></g>\n",
                (from.x + to.x) / 2, (from.y + to.y) / 2, link_grade(link),
                percent(link_failure_rate(link)).text);
        }
    }
    g_string_append(map->out, "</g>\n");
}

/* How many leading octets of this router's address all others of its kind share. */
static size_t shared_octets(const Audit *audit, const DffAddress *address)
{
    size_t shared = address->length - WIRE_SHORT_SIZE;
    for (guint i = 0; shared > 0 && i < audit->routers->len; i++) {
        const DffAddress *other = &g_array_index(audit->routers, AuditRouter, i).address;
        while (other->length == address->length &&
               memcmp(other->octets, address->octets, shared) != 0) {
            shared--;
        }
    }
    return address->length == WIRE_IPV6_SIZE ? 0 : shared;
}

static void draw_router(const Map *map, RouterId id)
{
    const AuditRouter *router = &g_array_index(map->audit->routers, AuditRouter, id);
    const char *tone = router_tone(router);
    WireAddressText name = router_text(map->audit, id);
    size_t hidden = strlen("00:") * shared_octets(map->audit, &router->address);
    double radius = router->counts[COUNT_VIOLATIONS] ? MAX(map->radius, 8) : map->radius;
    Point point = position(map, id);
    g_string_append_printf(
        map->out,
        "<a id=\"node-%u\" class=\"%s\" href=\"#router-%u\" transform=\"translate(%.1f %.1f)\">"
        "<circle r=\"%.1f\"/><text y=\"%.1f\">",
        id, tone, id, point.x, point.y, radius, radius + 15);
    print_markup(map->out, "%s%s</text><title>%s</title></a>\n", hidden ? "…" : "",
                 name.text + hidden, name.text);
}

void audit_map(const Audit *audit, const GArray *shown, GString *out)
{
    g_autofree int *places = g_new(int, audit->routers->len + 1);
    for (guint i = 0; i < audit->routers->len; i++) {
        places[i] = NOT_DRAWN;
    }
    for (guint i = 0; i < shown->len; i++) {
        places[g_array_index(shown, RouterId, i)] = (int)i;
    }
    Point size = {WIDTH - 2 * MARGIN, HEIGHT - 2 * MARGIN};
    Map map = {audit, places, NULL, MIN(layout_spacing(shown->len, size) / 4.5, 13), out};
    guint left_out = 0;
    g_autoptr(GArray) lines = pair_links(&map, &left_out);
    g_autoptr(GArray) edges = g_array_new(FALSE, FALSE, sizeof(Edge));
    for (guint i = 0; i < lines->len; i++) {
        const AuditLink *link = g_array_index(lines, Line, i).worse;
        Edge edge = {(guint)places[link->from], (guint)places[link->to]};
        g_array_append_val(edges, edge);
    }
    g_autofree Point *points = layout_graph(shown->len, edges, size);
    map.points = points;

    g_string_append_printf(
        out,
        "<svg id=\"map\" viewBox=\"0 0 %d %d\" class=\"%s\" data-label-zoom=\"%.2f\" "
        "aria-label=\"Routers and links\">\n",
        WIDTH, HEIGHT, shown->len <= MAX_LABELLED ? "labelled" : "",
        sqrt((double)shown->len / MAX_LABELLED));
    draw_lines(&map, lines);
    draw_rates(&map, lines);
    g_string_append(out, "<g id=\"trail\"></g>\n<g id=\"nodes\">\n");
    for (guint i = shown->len; i-- > 0;) {
        draw_router(&map, g_array_index(shown, RouterId, i));
    }
    g_string_append(out, "</g>\n</svg>\n");
    if (shown->len < audit->routers->len || left_out) {
        print_markup(out,
                     "<p class=\"faint\">Drawn: the %u routers and %u links with the most trouble. "
                     "The JSON report has all.</p>\n",
                     shown->len, lines->len);
    }
}
