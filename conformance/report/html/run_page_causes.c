#include "report_html_identity.h"
#include "report_ladder.h"
#include "run_page.h"

enum {
    CAUSES_IN_FULL = 10,
    MOST_CAUSES = 200, /* the rest of these get a row each */
    NAMED_CASES = 12,
};

/* It leaves the <dl> open. */
static void write_essentials(const RunPage *page, const ReportCause *cause)
{
    GString *out = page->out;
    print_markup(out, "<p class=\"rule\">%s</p>\n<dl><dt>Requirement</dt><dd>",
                 cause->finding->rule);
    run_page_finding_place(page, cause->finding);
    g_string_append(out, "</dd>\n<dt>Simplest case</dt><dd>");
    run_page_case_link(page, cause->simplest);
    print_markup(out, ": %s</dd>\n", cause->simplest->title);
    if (cause->simplest->again) {
        html_again(cause->simplest, g_string_append(out, "<dt>Play it again</dt><dd>"));
        g_string_append(out, "</dd>\n");
    }
    print_markup(out, "<dt>What happened</dt><dd>%s</dd>\n", cause->finding->message);
}

void run_page_first_cause(const RunPage *page)
{
    if (page->causes->len == 0) {
        return;
    }
    const ReportCause *cause = page->causes->pdata[0];
    guint count = cause->cases->len;
    guint others = page->causes->len - 1;
    print_markup(page->out,
                 "<section id=\"first-cause\" class=\"finding %s\"><h2>%s in %u case%s</h2>\n",
                 cause->is_warning ? "caution" : "bad",
                 cause->is_warning ? "This recommendation is not followed"
                                   : "The likely cause: this rule is broken",
                 count, plural(count));
    write_essentials(page, cause);
    g_string_append(page->out, "</dl><p class=\"on-screen\"><a href=\"#cause-1\">Its frames</a>");
    if (others > 0) {
        print_markup(page->out, ", and <a href=\"#cause-2\">%u more cause%s</a>", others,
                     plural(others));
    }
    g_string_append(page->out, "</p></section>\n");
}

static void write_cause(const RunPage *page, const ReportCause *cause, guint number)
{
    GString *out = page->out;
    guint count = cause->cases->len;
    print_markup(out,
                 "<section class=\"cause\"><div id=\"cause-%u\" class=\"finding %s\">"
                 "<h3>Cause %u: this %s in %u case%s</h3>\n",
                 number, cause->is_warning ? "caution" : "bad", number,
                 cause->is_warning ? "recommendation is not followed" : "rule is broken", count,
                 plural(count));
    write_essentials(page, cause);
    run_page_finding_rows(page, cause->simplest, cause->finding);
    if (cause->follows) {
        print_markup(out,
                     "<dt>Perhaps from</dt><dd><a href=\"#cause-%u\">Cause %u</a>. Mend that "
                     "first, and run again.</dd>\n",
                     cause->follows, cause->follows);
    }
    if (count > 1) {
        g_autoptr(GPtrArray) others = g_ptr_array_copy(cause->cases, NULL, NULL);
        g_ptr_array_remove(others, (gpointer)cause->simplest);
        g_string_append(out, "<dt>Likewise</dt><dd>");
        run_page_case_links(page, others, NAMED_CASES);
        g_string_append(out, "</dd>\n");
    }
    g_string_append(out, "</dl></div>\n");
    report_ladder(cause->simplest->events, ROWS_FOREGROUND, out);
    g_string_append(out, "</section>\n");
}

static void write_more_causes(const RunPage *page)
{
    GString *out = page->out;
    guint cases_left = 0;
    g_string_append(out, "<h3>More causes</h3>\n<div class=\"table\"><table><thead><tr>"
                         "<th class=\"count\">Cases</th><th class=\"third\">Requirement</th>"
                         "<th>Rule</th><th class=\"name\">Simplest case</th></tr></thead>\n");
    for (guint i = CAUSES_IN_FULL; i < page->causes->len; i++) {
        const ReportCause *cause = page->causes->pdata[i];
        if (i >= MOST_CAUSES) {
            cases_left += cause->cases->len;
            continue;
        }
        print_markup(out, "<tr><td>%u</td><td>", cause->cases->len);
        run_page_finding_place(page, cause->finding);
        print_markup(out, "</td><td>%s</td><td>", cause->finding->rule);
        run_page_case_link(page, cause->simplest);
        g_string_append(out, "</td></tr>\n");
    }
    g_string_append(out, "</table></div>\n");
    if (cases_left > 0) {
        guint left = page->causes->len - MOST_CAUSES;
        print_markup(out, "<p class=\"caveat\">Left out: %u more cause%s, of %u case%s.</p>\n",
                     left, plural(left), cases_left, plural(cases_left));
    }
}

void run_page_causes(const RunPage *page)
{
    if (page->causes->len == 0) {
        return;
    }
    g_string_append(page->out, "<h2 id=\"causes\">Causes</h2>\n");
    if (page->causes->len > 1) {
        g_string_append(page->out, "<p class=\"faint\">Cases are grouped by the rule that they "
                                   "break. One fault can show as several causes.</p>\n");
    }
    for (guint i = 0; i < MIN(page->causes->len, CAUSES_IN_FULL); i++) {
        write_cause(page, page->causes->pdata[i], i + 1);
    }
    if (page->causes->len > CAUSES_IN_FULL) {
        write_more_causes(page);
    }
}
