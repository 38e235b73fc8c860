#include "plot.h"
#include "support.h"

#include <math.h>

/* Half of the values are -1 and half +1, so the standard error is 1 / sqrt(count - 1). */
static void test_margins_follow_the_t_table(void)
{
    const struct {
        guint count;
        double t;
    } table[] = {{2, 12.706}, {4, 3.182}, {10, 2.262}, {20, 2.093}, {1000, 1.962}};
    double values[1000];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
        values[i] = i % 2 ? 1 : -1;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(table); i++) {
        Estimate estimate = estimate_of(values, table[i].count);
        g_assert_cmpfloat_with_epsilon(estimate.mean, 0, 1e-9);
        g_assert_cmpfloat_with_epsilon(estimate.margin * sqrt(table[i].count - 1), table[i].t,
                                       0.001);
    }
}

static void test_missing_values_are_left_out(void)
{
    const double values[] = {NAN, 1, 2, NAN, 3, 4, 5};
    g_assert_true(isnan(estimate_of(values, 1).mean));
    g_assert_cmpfloat(estimate_of(values, 2).mean, ==, 1);
    g_assert_true(isnan(estimate_of(values, 2).margin));
    g_assert_cmpfloat(estimate_of(values, 7).mean, ==, 3);
    g_assert_cmpfloat_with_epsilon(estimate_of(values, 7).margin, 2.776 * sqrt(2.5 / 5), 0.001);
}

static const char *draw(bool is_ratio, const Estimate points[3])
{
    const PlotSeries series = {.label = "<a> & \"b\"", .points = points};
    const Plot plot = {
        .title = "y<",
        .x_title = "x&",
        .is_ratio = is_ratio,
        .x_count = 3,
        .x_values = (const double[]){1, 10, 100},
        .x_labels = (const char *const[]){"one", "ten", "hundred"},
        .series_count = 1,
        .series = &series,
    };
    g_autoptr(GString) svg = g_string_new(NULL);
    plot_write_svg(svg, &plot);
    assert_lacks(svg->str, "nan");
    assert_lacks(svg->str, "inf");
    return support_scratch_file("plot.svg", svg->str, -1);
}

static char *query(const char *file, const char *xpath)
{
    g_autoptr(SupportRun) run = SUPPORT_RUN("xmllint", "--xpath", xpath, file);
    g_assert_cmpint(run->status, ==, 0);
    return g_strdup(g_strchomp(run->out));
}

/* Where the grid line lies that a label of the y axis stands beside. */
static char *y_at(const char *file, const char *label)
{
    g_autofree char *xpath = g_strdup_printf(
        "substring-before(substring-after(//*[.='%s']/preceding-sibling::*[1]/@d, ' '), 'H')",
        label);
    char *y = query(file, xpath);
    g_assert_cmpstr(y, !=, "");
    return y;
}

/* The second point has the mean and the interval that these labels give. */
static void check_second_point(const char *file, const char *low, const char *mean,
                               const char *high)
{
    g_autofree char *x = query(file, "string(//*[.='ten']/@x)");
    g_autofree char *y = y_at(file, mean);
    g_autofree char *centre = g_strdup_printf("M%s %sm", x, y);
    g_autofree char *marker = query(file, "string((//*[@class='mark'])[2]/@d)");
    assert_contains(marker, centre);

    g_autofree char *bottom = y_at(file, low);
    g_autofree char *top = y_at(file, high);
    g_autofree char *span = g_strdup_printf(" %sh8m-4 0V%sm", bottom, top);
    g_autofree char *bar = query(file, "string(//*[@class='bar']/@d)");
    assert_contains(bar, span);
}

static void test_points_lie_at_their_labels(void)
{
    check_second_point(draw(true, (Estimate[]){{0, 0}, {0.6, 0.2}, {1, NAN}}), "0.4", "0.6", "0.8");
    check_second_point(draw(false, (Estimate[]){{0.3, 0}, {20, 30}, {700, 0}}), "0.2", "20", "50");
}

static void test_no_values_draw_only_the_legend(void)
{
    const char *file = draw(false, (Estimate[]){{NAN, NAN}, {0, 0}, {NAN, NAN}});
    g_autofree char *markers = query(file, "count(//*[@class='mark'])");
    g_assert_cmpstr(markers, ==, "1");
    g_autofree char *legend = query(file, "string(//*[@class='legend'])");
    g_assert_cmpstr(legend, ==, "<a> & \"b\"");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/estimate/t-table", test_margins_follow_the_t_table);
    g_test_add_func("/estimate/missing", test_missing_values_are_left_out);
    g_test_add_func("/plot/points", test_points_lie_at_their_labels);
    g_test_add_func("/plot/empty", test_no_values_draw_only_the_legend);
    return g_test_run();
}
