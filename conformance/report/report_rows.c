#include "report_rows.h"

enum {
    LONGEST_WHOLE = 40,
    KEPT_AT_EACH_END = 10,
    KEPT_AROUND_OFFENCE = 5,
};

static bool is_background(const ReportEvent *event)
{
    return event->background && !event->offending;
}

static bool survives_shortening(const GPtrArray *events, guint index)
{
    if (index < KEPT_AT_EACH_END || index + KEPT_AT_EACH_END >= events->len) {
        return true;
    }
    G_STATIC_ASSERT(KEPT_AROUND_OFFENCE <= KEPT_AT_EACH_END);
    for (guint i = index - KEPT_AROUND_OFFENCE; i <= index + KEPT_AROUND_OFFENCE; i++) {
        const ReportEvent *near = events->pdata[i];
        if (near->offending) {
            return true;
        }
    }
    return false;
}

GArray *report_rows(const GPtrArray *events, RowChoice choice)
{
    g_autoptr(GPtrArray) wanted = g_ptr_array_new();
    for (guint i = 0; i < events->len; i++) {
        if (choice != ROWS_FOREGROUND || !is_background(events->pdata[i])) {
            g_ptr_array_add(wanted, events->pdata[i]);
        }
    }

    bool shorten = choice != ROWS_ALL && wanted->len > LONGEST_WHOLE;
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(ReportRow));
    ReportRow gap = {0};
    for (guint i = 0; i < wanted->len; i++) {
        if (shorten && !survives_shortening(wanted, i)) {
            gap.left_out++;
            continue;
        }
        if (gap.left_out > 0) {
            g_array_append_val(rows, gap);
            gap.left_out = 0;
        }
        ReportRow row = {.event = wanted->pdata[i]};
        g_array_append_val(rows, row);
    }
    return rows;
}

guint report_background_count(const GPtrArray *events)
{
    guint count = 0;
    for (guint i = 0; i < events->len; i++) {
        if (is_background(events->pdata[i])) {
            count++;
        }
    }
    return count;
}
