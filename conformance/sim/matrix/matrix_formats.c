/* The matrix as a table with the reasons below it, for a terminal, in Markdown, HTML and JSON. */
#include "matrix.h"
#include "report_html_style.h"
#include "report_json_values.h"
#include "report_print.h"
#include "report_tone.h"

#define TITLE "Interop matrix"
#define LEGEND                                                                                     \
    "The first program of a pair has each topology's first node, and neighbours alternate. FAIL "  \
    "names a broken rule. LOST means that no rule was broken and yet packets did not arrive, and " \
    "names a reading of the RFC."
#define MARKDOWN_SPECIAL "\\`*_[]<>|&~#!$"

static const struct {
    const char *word;
    const char *key;
    Tone tone;
} verdicts[] = {
    [CELL_PASS] = {"pass", "pass", TONE_GOOD},
    [CELL_FAIL] = {"FAIL", "fail", TONE_BAD},
    [CELL_LOST] = {"LOST", "lost", TONE_CAUTION},
    [CELL_INCONCLUSIVE] = {"inconclusive", "inconclusive", TONE_UNSURE},
};

static const MatrixCell *cell_at(const Matrix *matrix, guint index)
{
    return &g_array_index(matrix->cells, MatrixCell, index);
}

static const char *program_name(const Matrix *matrix, const MatrixCell *cell, int side)
{
    return ((const MeshProgram *)matrix->programs->pdata[cell->programs[side]])->name;
}

static char *pair_name(const Matrix *matrix, const MatrixCell *cell)
{
    return g_strconcat(program_name(matrix, cell, 0), " + ", program_name(matrix, cell, 1), NULL);
}

static char *cell_text(const MatrixCell *cell)
{
    return g_strjoin(" ", verdicts[cell->verdict].word, cell->label, NULL);
}

static char *cell_title(const Matrix *matrix, const MatrixCell *cell)
{
    g_autofree char *pair = pair_name(matrix, cell);
    g_autofree char *scenario = matrix_scenario_name(matrix, cell->scenario);
    return g_strconcat(pair, " in ", scenario, NULL);
}

static bool ends_row(const Matrix *matrix, const MatrixCell *cell)
{
    return cell->scenario + 1 == matrix->scenarios->len;
}

static const char *verdict_of(const Matrix *matrix)
{
    return exit_code_word(matrix_exit_code(matrix));
}

static char *tally_of(const Matrix *matrix)
{
    return g_strdup_printf("%u cells: %u passed, %u broke a rule, %u lost packets, %u inconclusive",
                           matrix->cells->len, matrix_count(matrix, CELL_PASS),
                           matrix_count(matrix, CELL_FAIL), matrix_count(matrix, CELL_LOST),
                           matrix_count(matrix, CELL_INCONCLUSIVE));
}

/* With colour, a terminal that knows OSC 8 makes the text a link to the capture. */
static void print_terminal_cell(const Matrix *matrix, const MatrixCell *cell, bool colour,
                                GString *out)
{
    g_autofree char *text = cell_text(cell);
    g_autofree char *folder = g_canonicalize_filename(matrix->folder, NULL);
    g_autofree char *path = g_build_filename(folder, cell->capture, NULL);
    g_autofree char *uri = colour && cell->capture ? g_filename_to_uri(path, NULL, NULL) : NULL;
    if (uri) {
        g_string_append_printf(out, "\033]8;;%s\033\\", uri);
    }
    screen_paint(out, text, verdicts[cell->verdict].tone, colour);
    g_string_append(out, uri ? "\033]8;;\033\\" : "");
}

/* Turned on its side, a pair to a paragraph, because the table is too wide for most terminals. */
static void print_terminal_table(const Matrix *matrix, bool colour, GString *out)
{
    guint width = 0;
    for (guint i = 0; i < matrix->scenarios->len; i++) {
        g_autofree char *name = matrix_scenario_name(matrix, i);
        width = MAX(width, print_width(name) + 2);
    }
    for (guint i = 0; i < matrix->cells->len; i++) {
        const MatrixCell *cell = cell_at(matrix, i);
        g_autofree char *pair = pair_name(matrix, cell);
        g_autofree char *name = matrix_scenario_name(matrix, cell->scenario);
        g_autofree char *text = cell_text(cell);
        if (cell->scenario == 0) {
            print_plain(out, "%s\n", pair);
        }
        print_padded(g_string_append(out, "  "), name, width);
        print_terminal_cell(matrix, cell, colour, out);
        print_padded(out, "", 26 - MIN(print_width(text), 24));
        print_plain(out, "%s\n", cell->capture);
        for (guint j = 0; j < cell->reasons->len; j++) {
            print_plain(out, "      %s\n", (char *)cell->reasons->pdata[j]);
        }
        g_string_append(out, ends_row(matrix, cell) ? "\n" : "");
    }
}

/* One square for each pair: its worst cell. */
static void print_terminal_overview(const Matrix *matrix, bool colour, GString *out)
{
    guint count = matrix->programs->len;
    guint scenarios = matrix->scenarios->len;
    guint width = 0;
    for (guint i = 0; i < count; i++) {
        width = MAX(width, print_width(((const MeshProgram *)matrix->programs->pdata[i])->name));
    }
    print_padded(out, "", width + 4);
    for (guint i = 0; i < count; i++) {
        g_string_append_printf(out, i + 1 < count ? "  %-12u" : "  %u\n", i + 1);
    }
    for (guint pair = 0; pair < count * count; pair++) {
        const MatrixCell *worst = cell_at(matrix, pair * scenarios);
        guint passed = 0;
        for (guint i = 0; i < scenarios; i++) {
            const MatrixCell *cell = cell_at(matrix, pair * scenarios + i);
            passed += cell->verdict == CELL_PASS;
            worst = worst->verdict == CELL_PASS || cell->verdict == CELL_FAIL ? cell : worst;
        }
        if (pair % count == 0) {
            g_string_append_printf(out, "%2u  ", pair / count + 1);
            print_padded(out, program_name(matrix, worst, 0), width);
        }
        g_autofree char *text = g_strdup_printf("%u/%u pass", passed, scenarios);
        screen_paint(g_string_append(out, "  "), text, verdicts[worst->verdict].tone, colour);
        print_padded(out, "", pair % count + 1 < count ? 12 - MIN(print_width(text), 12) : 0);
        g_string_append(out, pair % count + 1 < count ? "" : "\n");
    }
}

void matrix_terminal(const Matrix *matrix, bool colour, GString *out)
{
    g_autofree char *tally = tally_of(matrix);
    print_terminal_table(matrix, colour, out);
    print_terminal_overview(matrix, colour, out);
    print_plain(out, "\nThe captures, matrix.html, matrix.md and matrix.json are in %s.\n",
                matrix->folder);
    screen_paint(out, verdict_of(matrix), tone_of_exit_code(matrix_exit_code(matrix)), colour);
    print_plain(out, ": %s\n", tally);
}

void matrix_markdown(const Matrix *matrix, GString *out)
{
    g_autofree char *tally = tally_of(matrix);
    print_plain(out, "# " TITLE "\n\n**%s**: %s.\n\n" LEGEND "\n\n| Pair |", verdict_of(matrix),
                tally);
    for (guint i = 0; i < matrix->scenarios->len; i++) {
        g_autofree char *name = matrix_scenario_name(matrix, i);
        print_backslashed(out, MARKDOWN_SPECIAL, " %s |", name);
    }
    for (guint i = 0; i <= matrix->scenarios->len; i++) {
        g_string_append(out, i ? "---|" : "\n|---|");
    }
    for (guint i = 0; i < matrix->cells->len; i++) {
        const MatrixCell *cell = cell_at(matrix, i);
        g_autofree char *pair = pair_name(matrix, cell);
        g_autofree char *text = cell_text(cell);
        if (cell->scenario == 0) {
            print_backslashed(out, MARKDOWN_SPECIAL, "\n| %s |", pair);
        }
        print_plain(out, " [%s](%s) |", text, cell->capture);
    }
    g_string_append_c(out, '\n');
    for (guint i = 0; i < matrix->cells->len; i++) {
        const MatrixCell *cell = cell_at(matrix, i);
        g_autofree char *title = cell_title(matrix, cell);
        for (guint j = 0; j < cell->reasons->len; j++) {
            if (j == 0) {
                print_backslashed(out, MARKDOWN_SPECIAL, "\n## %s\n\n", title);
            }
            print_backslashed(out, MARKDOWN_SPECIAL, "- %s\n", (char *)cell->reasons->pdata[j]);
        }
    }
}

void matrix_html(const Matrix *matrix, GString *out)
{
    g_autofree char *tally = tally_of(matrix);
    report_html_begin_page(out, TITLE, "td a{color:var(--tone);white-space:nowrap}");
    print_markup(
        out,
        "<div class=\"result %s\"><strong>%s</strong>%s</div>\n<p>" LEGEND
        " Each cell links to its capture.</p>\n<div class=\"table\"><table>\n<tr><th>Pair</th>",
        tone_class(tone_of_exit_code(matrix_exit_code(matrix))), verdict_of(matrix), tally);
    for (guint i = 0; i < matrix->scenarios->len; i++) {
        g_autofree char *name = matrix_scenario_name(matrix, i);
        print_markup(out, "<th>%s</th>", name);
    }
    for (guint i = 0; i < matrix->cells->len; i++) {
        const MatrixCell *cell = cell_at(matrix, i);
        g_autofree char *pair = pair_name(matrix, cell);
        g_autofree char *text = cell_text(cell);
        if (cell->scenario == 0) {
            print_markup(out, "</tr>\n<tr><td>%s</td>", pair);
        }
        print_markup(out, "<td class=\"%s\"><a href=\"%s\">%s</a></td>",
                     tone_class(verdicts[cell->verdict].tone), cell->capture, text);
    }
    g_string_append(out, "</tr>\n</table></div>\n");
    for (guint i = 0; i < matrix->cells->len; i++) {
        const MatrixCell *cell = cell_at(matrix, i);
        g_autofree char *title = cell_title(matrix, cell);
        if (cell->reasons->len == 0) {
            continue;
        }
        print_markup(out,
                     "<div class=\"finding %s\"><p><b>%s</b> (<a href=\"%s\">capture</a>)</p><ul>",
                     tone_class(verdicts[cell->verdict].tone), title, cell->capture);
        for (guint j = 0; j < cell->reasons->len; j++) {
            print_markup(out, "<li>%s</li>", (char *)cell->reasons->pdata[j]);
        }
        g_string_append(out, "</ul></div>\n");
    }
    g_string_append(out, "</body>\n</html>\n");
}

void matrix_json(const Matrix *matrix, GString *out)
{
    json_t *cells = json_array();
    for (guint i = 0; i < matrix->cells->len; i++) {
        const MatrixCell *cell = cell_at(matrix, i);
        g_autofree char *scenario = matrix_scenario_name(matrix, cell->scenario);
        json_t *object = json_object();
        json_t *reasons = json_array();
        for (guint j = 0; j < cell->reasons->len; j++) {
            json_array_append_new(reasons, text_to_json(cell->reasons->pdata[j]));
        }
        set_text(object, "first", program_name(matrix, cell, 0));
        set_text(object, "second", program_name(matrix, cell, 1));
        set_text(object, "scenario", scenario);
        set_text(object, "verdict", verdicts[cell->verdict].key);
        set_text(object, "cause", cell->label);
        set_text(object, "capture", cell->capture);
        json_object_set_new(object, "reasons", reasons);
        json_array_append_new(cells, object);
    }
    print_json(out, json_pack("{si so}", "format", JSON_FORMAT_VERSION, "cells", cells),
               JSON_INDENT(2));
    g_string_append_c(out, '\n');
}
