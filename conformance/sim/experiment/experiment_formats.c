#include "experiment_formats.h"

#include "plot.h"
#include "report_print.h"

#include <math.h>

#define SETUP_COLUMNS                                                                              \
    "combination,program,routes,nodes,hold_time_ms,max_hop_limit,neighbors,loss_percent,retries,"  \
    "duration_ms"

static void add_setup_cells(GString *out, const Setup *setup)
{
    const Combination *combination = setup->combination;
    g_string_append_printf(out, "%s,%s,%s,%u,%u,%u,%u,%g,%u,%u", combination->id,
                           combination->program, combination->routes, setup->factors[FACTOR_NODES],
                           setup->factors[FACTOR_HOLD_TIME], setup->factors[FACTOR_HOP_LIMIT],
                           setup->neighbors, setup->loss_percent, setup->retries,
                           setup->duration_ms);
}

static void add_number_cell(GString *out, double number)
{
    g_string_append_c(out, ',');
    if (!isnan(number)) {
        g_string_append_printf(out, "%.8g", number);
    }
}

void format_runs_csv(GString *out, const Part *part)
{
    g_string_append(out, "run," SETUP_COLUMNS ",seed,packets,delivered,duplicates,frames,cut_off");
    for (guint m = 0; m < measure_count; m++) {
        g_string_append_printf(out, ",%s", measures[m].column);
    }
    g_string_append_c(out, '\n');
    for (const Run *run = part->runs; run < part->runs + part->run_count; run++) {
        const MeshTotals *totals = &run->totals;
        g_string_append_printf(out, "%s,", run->id);
        add_setup_cells(out, &run->setup);
        g_string_append_printf(out, ",%u," U64 "," U64 "," U64 "," U64 ",%d", run->setup.seed,
                               totals->packets, totals->delivered, totals->duplicates,
                               totals->frames, run->was_cut_off);
        for (guint m = 0; m < measure_count; m++) {
            add_number_cell(out, measures[m].of(totals));
        }
        g_string_append_c(out, '\n');
    }
}

void format_means_csv(GString *out, const Part *part)
{
    g_string_append(out, SETUP_COLUMNS ",seeds");
    for (guint m = 0; m < measure_count; m++) {
        g_string_append_printf(out, ",%s,%s_ci95", measures[m].column, measures[m].column);
    }
    g_string_append_c(out, '\n');
    for (const Run *point = part->runs; point < part->runs + part->run_count;
         point += point->seeds) {
        add_setup_cells(out, &point->setup);
        g_string_append_printf(out, ",%u", point->seeds);
        for (guint m = 0; m < measure_count; m++) {
            Estimate estimate = measure_point(&measures[m], point);
            add_number_cell(out, estimate.mean);
            add_number_cell(out, estimate.margin);
        }
        g_string_append_c(out, '\n');
    }
}

void format_plot(GString *out, const Part *part, const Measure *measure)
{
    guint count = part->values->len;
    g_autofree double *places = g_new(double, count);
    g_auto(GStrv) labels = g_new0(char *, count + 1);
    for (guint v = 0; v < count; v++) {
        places[v] = g_array_index(part->values, guint, v);
        labels[v] = factor_text(part->factor, g_array_index(part->values, guint, v));
    }
    g_autofree Estimate *points = g_new(Estimate, (gsize)part->compared->len * count);
    g_autofree PlotSeries *series = g_new(PlotSeries, part->compared->len);
    for (guint c = 0; c < part->compared->len; c++) {
        const Combination *combination = part->compared->pdata[c];
        Estimate *own = points + (gsize)c * count;
        for (guint v = 0; v < count; v++) {
            own[v] = measure_point(measure, part_point(part, c, v));
        }
        series[c] = (PlotSeries){combination->label, combination->look, combination->dash, own};
    }
    g_autofree char *conditions = part_conditions(part);
    const Plot plot = {
        .title = measure->title,
        .subtitle = conditions,
        .footnote = "Link-level model: no radio, no collisions. Bars: 95% confidence intervals.",
        .x_title = factor_names[part->factor],
        .is_ratio = measure->is_ratio,
        .x_count = count,
        .x_values = places,
        .x_labels = (const char *const *)labels,
        .series_count = part->compared->len,
        .series = series,
    };
    plot_write_svg(out, &plot);
}

enum {
    NAME_WIDTH = 14,
    MEAN_WIDTH = 11,
    MARGIN_WIDTH = 6,
};

static void add_estimate(GString *out, Estimate estimate, int decimals)
{
    if (isnan(estimate.mean)) {
        g_string_append_printf(out, " %*s", MEAN_WIDTH, "-");
    } else {
        g_string_append_printf(out, " %*.*f", MEAN_WIDTH, decimals, estimate.mean);
    }
    if (isnan(estimate.margin)) {
        g_string_append_printf(out, "   %*s", MARGIN_WIDTH, "");
    } else {
        g_string_append_printf(out, " +-%-*.*f", MARGIN_WIDTH, decimals, estimate.margin);
    }
}

static void end_line(GString *out)
{
    while (out->str[out->len - 1] == ' ') {
        g_string_truncate(out, out->len - 1);
    }
    g_string_append_c(out, '\n');
}

static void add_cut_off_note(GString *out, const Part *part)
{
    guint count = 0;
    for (guint i = 0; i < part->run_count; i++) {
        count += part->runs[i].was_cut_off;
    }
    if (count) {
        print_plain(out, "%u run%s ended with packets still under way: see the column cut_off.\n",
                    count, plural(count));
    }
}

void format_table(GString *out, const Part *part)
{
    g_autofree char *conditions = part_conditions(part);
    const char *factor = factor_names[part->factor];
    g_string_append_printf(out, "%s: %s\n%-*s %s", part_names[part->factor], conditions, NAME_WIDTH,
                           "", factor);
    for (guint m = 0; m < measure_count; m++) {
        if (measure_is_shown(&measures[m], part)) {
            g_string_append_printf(out, " %*s   %*s", MEAN_WIDTH, measures[m].heading, MARGIN_WIDTH,
                                   "");
        }
    }
    end_line(out);
    for (guint c = 0; c < part->compared->len; c++) {
        for (guint v = 0; v < part->values->len; v++) {
            const Run *point = part_point(part, c, v);
            g_autofree char *value = factor_text(part->factor, point->setup.factors[part->factor]);
            g_string_append_printf(out, "%-*s %*s", NAME_WIDTH,
                                   v == 0 ? point->setup.combination->id : "",
                                   (int)print_width(factor), value);
            for (guint m = 0; m < measure_count; m++) {
                if (measure_is_shown(&measures[m], part)) {
                    add_estimate(out, measure_point(&measures[m], point), measures[m].decimals);
                }
            }
            end_line(out);
        }
    }
    add_cut_off_note(out, part);
}
