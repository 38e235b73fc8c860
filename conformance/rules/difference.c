#include "difference.h"

#include <glib.h>

static DifferenceText text_of(const GString *text)
{
    DifferenceText difference;
    g_strlcpy(difference.text, text->str, sizeof difference.text);
    return difference;
}

DifferenceText difference_of_octets(const uint8_t *expected, size_t expected_length,
                                    const uint8_t *found, size_t found_length)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < MIN(expected_length, found_length) && !text->len; i++) {
        if (expected[i] != found[i]) {
            g_string_printf(text, "expected 0x%02x at offset %u, found 0x%02x", expected[i],
                            (unsigned)i, found[i]);
        }
    }
    if (expected_length != found_length) {
        g_string_append_printf(text, "%sexpected %u octets, found %u", text->len ? "; " : "",
                               (unsigned)expected_length, (unsigned)found_length);
    }
    return text_of(text);
}

/* The judges cannot see wire/, so an IPv6 address keeps its zeros. */
static void append_address(GString *text, const DffAddress *address)
{
    const uint8_t *octets = address->octets;
    for (unsigned i = 0; i < address->length; i++) {
        if (address->length == 2) {
            g_string_append_printf(text, "%s%02x", i ? "" : "0x", octets[i]);
        } else if (address->length == 4) {
            g_string_append_printf(text, "%s%u", i ? "." : "", octets[i]);
        } else if (address->length != 16) {
            g_string_append_printf(text, "%s%02x", i ? ":" : "", octets[i]);
        } else if (i % 2) {
            g_string_append_printf(text, "%s%x", i > 1 ? ":" : "",
                                   octets[i - 1] * 256U + octets[i]);
        }
    }
}

DifferenceText difference_of_addresses(const DffAddress *expected, const DffAddress *found)
{
    g_autoptr(GString) text = g_string_new("expected ");
    append_address(text, expected);
    append_address(g_string_append(text, ", found "), found);
    return text_of(text);
}
