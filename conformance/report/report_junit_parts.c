#include "report_junit_parts.h"

#include "report_print.h"

JunitWriter junit_begin(gint64 duration_us, const char *const *properties, GString *out)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autoptr(GDateTime) start = g_date_time_add(now, -duration_us);
    g_string_append(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    return (JunitWriter){out, g_date_time_format(start, "%Y-%m-%dT%H:%M:%S"), properties, 0};
}

void junit_end(JunitWriter *writer)
{
    g_string_append(writer->out, "</testsuites>\n");
    g_clear_pointer(&writer->timestamp, g_free);
}

static void write_lines(const GString *lines, GString *out)
{
    g_autofree char *escaped = g_markup_escape_text(lines->str, (gssize)lines->len);
    g_string_append(out, escaped);
}

void junit_open_suite(JunitWriter *writer, const JunitSuite *suite)
{
    GString *out = writer->out;
    print_markup(out,
                 "  <testsuite name=\"%s\" package=\"dffdrill\" id=\"%u\" timestamp=\"%s\" "
                 "hostname=\"localhost\" tests=\"%u\" failures=\"%u\" errors=\"%u\" "
                 "skipped=\"%u\" time=\"",
                 suite->name, writer->suites_written++, writer->timestamp, suite->tests,
                 suite->failures, suite->errors, suite->skipped);
    print_seconds(out, suite->duration_us);
    g_string_append(out, "\">\n    <properties>\n");
    for (const char *const *pair = writer->properties; *pair; pair += 2) {
        print_markup(out, "      <property name=\"%s\" value=\"%s\"/>\n", pair[0], pair[1]);
    }
    g_string_append(out, "    </properties>\n");
}

void junit_close_suite(JunitWriter *writer, const GString *output)
{
    g_string_append(writer->out, "    <system-out>");
    write_lines(output, writer->out);
    g_string_append(writer->out, "</system-out>\n    <system-err/>\n  </testsuite>\n");
}

void junit_trouble(JunitWriter *writer, const char *element, const char *type, const char *message,
                   const GString *lines)
{
    print_markup(writer->out, "      <%s type=\"%s\" message=\"%s\">", element, type, message);
    write_lines(lines, writer->out);
    print_markup(writer->out, "</%s>\n", element);
}
