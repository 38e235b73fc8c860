#include "report_print.h"
#include "sample_report.h"

static void check(const char *text, const char *expected)
{
    g_autofree char *line = report_text_line(text);
    g_assert_cmpstr(line, ==, expected);
    g_autofree char *again = report_text_line(line);
    g_assert_cmpstr(again, ==, expected);
}

static void test_keeps_ordinary_text(void)
{
    check("Zähler 電力 🔌 <a> C:\\dir", "Zähler 電力 🔌 <a> C:\\dir");
    check("", "");
    check(NULL, "");
}

static void test_escapes_controls(void)
{
    check("\033[31m\t\r\n\177", "\\x1b[31m\\x09\\x0d\\n\\x7f");
    check("\xc2\x9b \xc2\x85", "\\u009b \\u0085");
    check("\xe2\x80\xa8\xe2\x80\xa9", "\\u2028\\u2029");
}

static void test_escapes_invisible_characters(void)
{
    check("\xe2\x80\xae\xe2\x80\xac\xe2\x80\x8f\xd8\x9c", "\\u202e\\u202c\\u200f\\u061c");
    check("\xef\xbf\xbe\xef\xbf\xbf", "\\ufffe\\uffff");
    check("\xf3\xa0\x81\x81", "\\U000e0041");
}

static void test_escapes_invalid_octets(void)
{
    check("a\xffz", "a\\xffz");
    check("cut \xe2\x82", "cut \\xe2\\x82");
    check("\xc3(", "\\xc3(");
    check("overlong \xc0\x8a", "overlong \\xc0\\x8a");
    check("surrogate \xed\xa0\x80", "surrogate \\xed\\xa0\\x80");
    check("too high \xf4\x90\x80\x80", "too high \\xf4\\x90\\x80\\x80");
}

static void test_everything_at_once(void)
{
    check(HOSTILE, HOSTILE_SHOWN);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/report/text/keeps-ordinary-text", test_keeps_ordinary_text);
    g_test_add_func("/report/text/escapes-controls", test_escapes_controls);
    g_test_add_func("/report/text/escapes-invisible-characters", test_escapes_invisible_characters);
    g_test_add_func("/report/text/escapes-invalid-octets", test_escapes_invalid_octets);
    g_test_add_func("/report/text/everything-at-once", test_everything_at_once);
    return g_test_run();
}
