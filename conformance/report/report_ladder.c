/*
 * Summaries are longer than any sensible gap between lanes, so they stand in a column to the right
 * of the arrows. The font is monospaced, which lets the layout be computed here without a script.
 */
#include "report_ladder.h"

#include "report_print.h"

#include <string.h>

/* In pixels. */
enum {
    CHARACTER_WIDTH = 8, /* a little over that of the style's 12.5px font */
    LINE_HEIGHT = 17,
    ROW_PADDING = 5,
    HEAD_HEIGHT = 36,
    STEP_RIGHT = 40,
    TIME_RIGHT = 108,
    LANES_LEFT = 120,
    NARROWEST_LANE = 84,
};

enum {
    MOST_LANES = 8, /* the last is shared when a flood brings more addresses */
    LONGEST_LANE_NAME = 24,
    LINE_COLUMNS = 72,
    MOST_LINES = 8,
};

typedef struct {
    GPtrArray *lanes; /* borrowed names */
    bool last_lane_shared;
    guint lane_width;
    guint text_left;
    guint width;
    gint64 start_us;
} LadderLayout;

static void add_lane(LadderLayout *layout, const char *name)
{
    if (!name || g_ptr_array_find_with_equal_func(layout->lanes, name, g_str_equal, NULL)) {
        return;
    }
    if (layout->lanes->len == MOST_LANES) {
        layout->last_lane_shared = true;
        return;
    }
    /* The first neighbour goes left of the device, so that a forwarded packet reads rightwards. */
    g_ptr_array_insert(layout->lanes, layout->lanes->len == 1 ? 0 : -1, (gpointer)name);
}

static guint lane_centre(const LadderLayout *layout, guint lane)
{
    return LANES_LEFT + lane * layout->lane_width + layout->lane_width / 2;
}

static guint lane_of(const LadderLayout *layout, const char *name)
{
    guint lane = 0;
    bool found = g_ptr_array_find_with_equal_func(layout->lanes, name, g_str_equal, &lane);
    return found ? lane : layout->lanes->len - 1;
}

static char *lane_label(const LadderLayout *layout, guint lane)
{
    if (layout->last_lane_shared && lane == MOST_LANES - 1) {
        return g_strdup("others");
    }
    g_autofree char *name = report_text_line(layout->lanes->pdata[lane]);
    if (g_utf8_strlen(name, -1) <= LONGEST_LANE_NAME) {
        return g_steal_pointer(&name);
    }
    g_autofree char *start = g_utf8_substring(name, 0, LONGEST_LANE_NAME - 1);
    return g_strconcat(start, "…", NULL);
}

/* Where the line that starts at `text` ends: after a space if there is one. */
static const char *line_end(const char *text)
{
    const char *after_space = NULL;
    for (guint columns = 0; *text; text = g_utf8_next_char(text)) {
        columns += g_unichar_iswide(g_utf8_get_char(text)) ? 2 : 1;
        if (columns > LINE_COLUMNS) {
            return after_space ? after_space : text;
        }
        if (*text == ' ') {
            after_space = text + 1;
        }
    }
    return text;
}

static GPtrArray *row_lines(const ReportRow *row)
{
    g_autoptr(GString) text = g_string_new(NULL);
    if (row->event) {
        print_plain(text, "%s%s%s", row->event->offending ? "[offending] " : "",
                    row->event->lost ? "[lost] " : "", row->event->summary);
    } else {
        print_plain(text, "… %u event%s left out", row->left_out, plural(row->left_out));
    }
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    const char *rest = text->str;
    do {
        const char *end = line_end(rest);
        g_ptr_array_add(lines, g_strndup(rest, (gsize)(end - rest)));
        rest = end;
    } while (*rest && lines->len < MOST_LINES);
    if (*rest) {
        g_ptr_array_add(lines, g_strdup("…"));
    }
    return lines;
}

static void measure(LadderLayout *layout, const GArray *rows)
{
    add_lane(layout, REPORT_DEVICE);
    guint columns = 0;
    for (guint i = 0; i < rows->len; i++) {
        const ReportRow *row = &g_array_index(rows, ReportRow, i);
        if (row->event) {
            add_lane(layout, row->event->from);
            add_lane(layout, row->event->to);
        }
        g_autoptr(GPtrArray) lines = row_lines(row);
        for (guint line = 0; line < lines->len; line++) {
            columns = MAX(columns, print_width(lines->pdata[line]));
        }
    }
    layout->lane_width = NARROWEST_LANE;
    for (guint lane = 0; lane < layout->lanes->len; lane++) {
        g_autofree char *label = lane_label(layout, lane);
        layout->lane_width = MAX(layout->lane_width, (print_width(label) + 3) * CHARACTER_WIDTH);
    }
    layout->text_left = LANES_LEFT + layout->lanes->len * layout->lane_width;
    layout->width = layout->text_left + (columns + 1) * CHARACTER_WIDTH;
}

static void draw_arrow(const LadderLayout *layout, const ReportEvent *event, guint y, GString *out)
{
    guint from = lane_centre(layout, lane_of(layout, event->from));
    guint to = lane_centre(layout, lane_of(layout, event->to));
    if (from == to) {
        from -= NARROWEST_LANE / 2;
    }
    bool rightwards = to > from;
    print_markup(out, "<circle cx=\"%u\" cy=\"%u\" r=\"3\"/>", from, y);
    if (event->lost) {
        guint stop = rightwards ? to - 18 : to + 18;
        print_markup(out, "<path class=\"shaft\" d=\"M%u %uH%u\"/>", from, y, stop);
        print_markup(out, "<path class=\"cross\" d=\"M%u %ul10 10m0 -10l-10 10\"/>", stop - 5,
                     y - 5);
        return;
    }
    guint base = rightwards ? to - 10 : to + 10;
    print_markup(out, "<path class=\"shaft\" d=\"M%u %uH%u\"/>", from, y, base);
    print_markup(out, "<path class=\"tip\" d=\"M%u %uL%u %uv10z\"/>", to, y, base, y - 5);
}

static void draw_event(const LadderLayout *layout, const ReportEvent *event, guint y, GString *out)
{
    if (event->step > 0) {
        print_markup(out, "<text class=\"margin\" x=\"%u\" y=\"%u\">%u</text>", STEP_RIGHT, y + 4,
                     event->step);
    }
    print_markup(out, "<text class=\"margin\" x=\"%u\" y=\"%u\">", TIME_RIGHT, y + 4);
    print_seconds(out, event->time_us - layout->start_us);
    g_string_append(out, "</text>");
    if (event->from && event->to) {
        draw_arrow(layout, event, y, out);
    } else {
        guint x = lane_centre(layout, lane_of(layout, REPORT_DEVICE));
        print_markup(out, "<path class=\"mark\" d=\"M%u %ul5 5l-5 5l-5 -5z\"/>", x, y - 5);
    }
}

/* Returns the row's height. */
static guint draw_row(const LadderLayout *layout, const ReportRow *row, guint top, GString *out)
{
    const ReportEvent *event = row->event;
    g_autoptr(GPtrArray) lines = row_lines(row);
    guint height = lines->len * LINE_HEIGHT + 2 * ROW_PADDING;
    guint y = top + ROW_PADDING + LINE_HEIGHT / 2;
    if (event) {
        print_markup(out, "<g class=\"%s%s%s%s\">", event->from ? "frame" : "note",
                     event->background ? " background" : "", event->lost ? " lost" : "",
                     event->offending ? " offending" : "");
    } else {
        g_string_append(out, "<g class=\"gap\">");
    }
    print_markup(out, "<rect y=\"%u\" width=\"%u\" height=\"%u\" rx=\"4\"/>", top, layout->width,
                 height);
    if (event) {
        draw_event(layout, event, y, out);
    }
    for (guint i = 0; i < lines->len; i++) {
        print_markup(out, "<text x=\"%u\" y=\"%u\">%s</text>", layout->text_left,
                     y + 4 + i * LINE_HEIGHT, (const char *)lines->pdata[i]);
    }
    g_string_append(out, "</g>\n");
    return height;
}

static void draw_lanes(const LadderLayout *layout, guint height, GString *out)
{
    print_markup(out,
                 "<text class=\"margin\" x=\"%u\" y=\"18\">step</text>"
                 "<text class=\"margin\" x=\"%u\" y=\"18\">seconds</text>\n",
                 STEP_RIGHT, TIME_RIGHT);
    for (guint lane = 0; lane < layout->lanes->len; lane++) {
        g_autofree char *label = lane_label(layout, lane);
        guint x = lane_centre(layout, lane);
        guint box = layout->lane_width - 12;
        print_markup(out,
                     "<g class=\"lane%s\"><path d=\"M%u 26V%u\"/>"
                     "<rect x=\"%u\" y=\"2\" width=\"%u\" height=\"24\" rx=\"5\"/>"
                     "<text x=\"%u\" y=\"18\">%s</text></g>\n",
                     strcmp(label, REPORT_DEVICE) == 0 ? " device" : "", x, height, x - box / 2,
                     box, x, label);
    }
}

void report_ladder(const GPtrArray *events, RowChoice choice, GString *out)
{
    g_autoptr(GArray) rows = report_rows(events, choice);
    if (rows->len == 0) {
        return;
    }
    g_autoptr(GPtrArray) lanes = g_ptr_array_new();
    const ReportEvent *first = events->pdata[0];
    LadderLayout layout = {.lanes = lanes, .start_us = first->time_us};
    measure(&layout, rows);

    g_autoptr(GString) drawn = g_string_new(NULL);
    guint height = HEAD_HEIGHT;
    for (guint i = 0; i < rows->len; i++) {
        height += draw_row(&layout, &g_array_index(rows, ReportRow, i), height, drawn);
    }
    height += ROW_PADDING;
    print_markup(out,
                 "<div class=\"ladder\"><svg width=\"%u\" height=\"%u\" "
                 "aria-label=\"Frames exchanged\">\n",
                 layout.width, height);
    draw_lanes(&layout, height, out);
    g_string_append(out, drawn->str);
    g_string_append(out, "</svg></div>\n");
}
