#include "report_html_style.h"

#include "report_print.h"

/* In three parts, because C promises string literals of only 4095 characters. */
static const char palette[] =
    ":root{color-scheme:light dark;--page:#fff;--panel:#f5f7f9;--line:#d3d9e0;--text:#1d2329;"
    "--faint:#5a6570;--link:#0a5cc2;--good:#17722f;--bad:#c21f2c;--caution:#8a5a00;"
    "--unsure:#7440c4;--mono:ui-monospace,'DejaVu Sans Mono',Menlo,Consolas,monospace}\n"
    "@media screen and (prefers-color-scheme:dark){:root{--page:#11151a;--panel:#1a2028;"
    "--line:#39424d;--text:#e4e9ee;--faint:#9aa5b1;--link:#6cb0ff;--good:#56c672;--bad:#ff7d78;"
    "--caution:#e0ac3c;--unsure:#bd98ff}}\n"
    ".good{--tone:var(--good)}.bad{--tone:var(--bad)}.caution{--tone:var(--caution)}"
    ".unsure{--tone:var(--unsure)}.quiet{--tone:var(--faint)}\n";

static const char page[] =
    "body{max-width:76rem;margin:0 auto;padding:1.5rem 1.5rem 4rem;background:var(--page);"
    "color:var(--text);font:15px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}\n"
    "h1{font-size:1.6rem;margin:0}h2{font-size:1.25rem;margin:2.2rem 0 .6rem}"
    "h3{font-size:1rem;margin:1.5rem 0 .4rem}p{margin:.4rem 0}\n"
    "a{color:var(--link);text-decoration:none}a:hover{text-decoration:underline}"
    "nav a{margin-right:1.2rem}code{font:.87em var(--mono)}.faint{color:var(--faint)}\n"
    "ul{margin:.4rem 0;padding-left:1.2rem}\n"
    ".result{margin:1rem 0;padding:.8rem 1.1rem;border-left:5px solid var(--tone);"
    "border-radius:6px;background:var(--panel)}"
    ".result>strong{font-size:1.4rem;color:var(--tone);margin-right:.6rem}\n"
    ".tally{margin-right:1.1rem;white-space:nowrap}.tally b{color:var(--tone)}\n"
    ".bar{display:flex;gap:2px;height:8px;margin:.6rem 0}"
    ".bar span{min-width:4px;border-radius:2px;background:var(--tone)}\n"
    ".badge{display:inline-block;min-width:2.6rem;padding:0 .5rem;border:1px solid;"
    "border-radius:1rem;color:var(--tone);font-size:.8rem;font-weight:600;text-align:center;"
    "white-space:nowrap}.badge.bad{background:var(--tone);border-color:var(--tone);"
    "color:var(--page);print-color-adjust:exact}\n"
    ".table{overflow-x:auto}table{width:100%;min-width:44rem;border-collapse:collapse;"
    "overflow-wrap:break-word}th{color:var(--faint);font-size:.85rem;text-align:left}"
    "th,td{padding:.35rem .8rem .35rem 0;border-bottom:1px solid var(--line);"
    "vertical-align:baseline}td.short{white-space:nowrap;width:1px}\n"
    "td.cases{width:30%}td.cases a{display:inline-block;margin-right:.8rem}"
    "td.cases a:not(.good){color:var(--tone)}\n"
    ":target{background:var(--panel);outline:2px solid var(--link);scroll-margin-top:2rem}\n"
    ".case{border-bottom:1px solid var(--line)}summary{cursor:pointer}"
    ".case>summary{padding:.35rem 0}.case>summary:hover{background:var(--panel)}"
    ".case>summary code{margin:0 .6rem;font-weight:600}.case>div{padding:0 0 1rem 1.1rem}\n"
    ".finding{margin:.6rem 0;padding:.5rem 1rem;border-left:4px solid var(--tone);"
    "border-radius:6px;background:var(--panel)}\n"
    "dl{display:grid;grid-template-columns:6.5rem 1fr;gap:.15rem .8rem;margin:.4rem 0}"
    "dt{color:var(--faint);grid-column:1}dd{margin:0;grid-column:2}dt.or{text-align:right}"
    "dd.good,dd.bad{color:var(--tone)}\n";

static const char ladder[] =
    ".ladder{overflow-x:auto;margin:.7rem 0}svg{display:block;font:12.5px var(--mono)}\n"
    "svg text,svg circle,.tip{fill:currentColor}svg .margin{fill:var(--faint);text-anchor:end}\n"
    "svg rect{fill:none;pointer-events:all}.frame:hover rect,.note:hover rect{fill:currentColor;"
    "fill-opacity:.07}\n"
    ".lane path{stroke:var(--line);stroke-width:1.5}.lane rect{fill:var(--panel);"
    "stroke:var(--line)}.lane text{text-anchor:middle}\n"
    ".device path{stroke:var(--faint)}.device rect{fill:var(--text);stroke:none}"
    ".device text{fill:var(--page);font-weight:700}\n"
    ".shaft,.cross,.mark{fill:none;stroke:currentColor;stroke-width:1.5}.cross{stroke-width:2.2}"
    ".mark{fill:var(--page)}\n"
    ".lost{color:var(--caution)}.lost .shaft{stroke-dasharray:5 4}\n"
    ".note,.gap,.background{color:var(--faint)}.background .shaft{stroke-width:1}"
    ".gap rect{fill:var(--panel)}\n"
    "g.offending{color:var(--bad);font-weight:700}g.offending rect{fill:currentColor;"
    "fill-opacity:.12}g.offending .shaft{stroke-width:2.5}\n";

void report_html_style(GString *out, bool has_ladders)
{
    g_string_append_printf(out, "<style>\n%s%s%s</style>\n", palette, page,
                           has_ladders ? ladder : "");
}

void report_html_begin_head(GString *out, const char *more_policy)
{
    g_string_append_printf(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" "
        "content=\"default-src 'none'; style-src 'unsafe-inline'%s\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
        more_policy);
}

void report_html_begin_page(GString *out, const char *title, const char *style)
{
    report_html_begin_head(out, "");
    print_markup(out, "<title>%s</title>\n", title);
    report_html_style(out, false);
    g_string_append_printf(out, "<style>\n%s\n</style>\n</head>\n<body>\n", style);
    print_markup(out, "<h1>%s</h1>\n", title);
}
