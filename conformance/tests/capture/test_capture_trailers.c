/* Telling a sniffer's own kind of trailer from damage on the air. */
#include "reading.h"

#define RIGHT "[" MAC MESH_UNDER "]"
#define LONG "{" MAC MESH_UNDER "}"
#define ZEROED MAC MESH_UNDER "0000"
#define TI_OK MAC MESH_UNDER "d8 ea"
#define TI_BAD MAC MESH_UNDER "d8 6a"

/* `pattern` has h for each hop, and x for each bad FCS. */
static void check(const char *path, const char *pattern, const char *note)
{
    g_autoptr(CaptureReader) reader = reader_of(path, NULL);
    g_autofree char *lines = read_lines(reader);
    g_autofree char *notes = read_notes(reader);
    g_autoptr(GString) letters = g_string_new(lines);
    g_string_replace(letters, MESH_HOP, "h", 0);
    g_string_replace(letters, BAD_FCS, "x", 0);
    g_string_replace(letters, "\n", "", 0);
    g_assert_cmpstr(letters->str, ==, pattern);
    if (note) {
        assert_contains(notes, note);
    } else {
        g_assert_cmpstr(notes, ==, "");
    }
}

static void test_ti_from_the_first_frame(void)
{
    check(CAPTURE(LINK_WPAN_FCS, TI_OK, TI_BAD, TI_OK, TI_OK), "hxhh", "in 3 frames a TI trailer");
}

static void test_zeroed(void)
{
    check(CAPTURE(LINK_WPAN_FCS, ZEROED, ZEROED), "hh",
          "in 2 frames the sniffer wrote a zeroed FCS");
    check(CAPTURE(LINK_WPAN_FCS, RIGHT, ZEROED, RIGHT, ZEROED, TI_OK, RIGHT, ZEROED), "hhhhxhh",
          "in 3 frames the sniffer wrote a zeroed FCS");
}

static void test_long_fcs(void)
{
    check(CAPTURE(LINK_WPAN_FCS, LONG, MAC MESH_UNDER "1234d8ea", LONG), "hxh",
          "in 2 frames the FCS has 32 bits");
}

static void test_damage_among_right_frames(void)
{
    check(CAPTURE(LINK_WPAN_FCS, TI_OK, TI_OK, TI_OK, RIGHT, ZEROED, TI_BAD), "xxxhxx", NULL);
}

static void test_one_frame_proves_nothing(void)
{
    check(CAPTURE(LINK_WPAN_FCS, TI_OK), "x", NULL);
}

static void test_cut_fcs_is_noted(void)
{
    check(CAPTURE(LINK_WPAN_FCS, "[" MAC MESH_UNDER "|]"), "h", "cut off the FCS");
}

/* Long after the last right FCS, half of all damaged ones still have TI's CRC-OK bit. */
static void test_long_burst_of_noise(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(6971);
    g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) pattern = g_string_new("");
    for (int i = 0; i < 3000; i++) {
        guint length;
        g_autoptr(GByteArray) right = frame_octets(RIGHT, &length);
        int damage = i < 10 ? 0 : g_rand_int_range(random, 1, 0x10000);
        int fcs = (right->data[length - 2] << 8 | right->data[length - 1]) ^ damage;
        g_ptr_array_add(frames, g_strdup_printf(MAC MESH_UNDER "%04x", (unsigned)fcs));
        g_string_append_c(pattern, damage ? 'x' : 'h');
    }
    g_ptr_array_add(frames, NULL);
    check(capture_of(LINK_WPAN_FCS, 0, (const char *const *)frames->pdata), pattern->str, NULL);
}

static void test_each_interface_has_its_own_habit(void)
{
    const char *merged = support_scratch_path("two-sniffers.pcapng");
    g_autoptr(SupportRun) merge = SUPPORT_RUN("mergecap", "-a", "-I", "none", "-w", merged,
                                              CAPTURE(LINK_WPAN_FCS, RIGHT, TI_OK, RIGHT),
                                              CAPTURE(LINK_WPAN_FCS, TI_OK, TI_OK));
    g_assert_cmpint(merge->status, ==, 0);
    check(merged, "hxhhh", "in 2 frames a TI trailer");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/trailers/ti", test_ti_from_the_first_frame);
    g_test_add_func("/trailers/zeroed", test_zeroed);
    g_test_add_func("/trailers/long-fcs", test_long_fcs);
    g_test_add_func("/trailers/damage-among-right-frames", test_damage_among_right_frames);
    g_test_add_func("/trailers/one-frame-proves-nothing", test_one_frame_proves_nothing);
    g_test_add_func("/trailers/cut-fcs", test_cut_fcs_is_noted);
    g_test_add_func("/trailers/long-burst-of-noise", test_long_burst_of_noise);
    g_test_add_func("/trailers/each-interface", test_each_interface_has_its_own_habit);
    return g_test_run();
}
