#include "dff_processed_set.h"

#include <glib.h>
#include <string.h>

enum {
    HOLD_TIME = 100,
    IDENTITIES = 64
};

static DffPacket packet_number(unsigned number)
{
    return (DffPacket){.originator = {number % 2 ? 2 : 8, {0, (uint8_t)(number / 2 % 4)}},
                       .header.seq = (uint16_t)(number / 8)};
}

static void test_expiry(void)
{
    DffTuple tuples[2];
    DffProcessedSet set;
    DffPacket packet = packet_number(0);
    memset(tuples, 0xA5, sizeof tuples);
    dff_processed_set_init(&set, tuples, 2);
    g_assert_null(dff_processed_set_find(&set, &packet, 0));
    dff_processed_set_write(&set, &packet, &(DffSearch){.prev_hop = 7}, 1000, HOLD_TIME);
    g_assert_cmpint(dff_processed_set_find(&set, &packet, 1099)->search.prev_hop, ==, 7);
    g_assert_null(dff_processed_set_find(&set, &packet, 1100));
}

/* The model is a list, oldest first, that forgets its head when it is full. */
static void test_against_a_list(gconstpointer data)
{
    uint16_t capacity = (uint16_t)GPOINTER_TO_UINT(data);
    g_autofree DffTuple *tuples = g_new(DffTuple, capacity);
    g_autoptr(GRand) random = g_rand_new_with_seed(capacity);
    GQueue model = G_QUEUE_INIT;
    DffTime expires[IDENTITIES] = {0};
    guint evictions = 0;
    DffProcessedSet set;
    dff_processed_set_init(&set, tuples, capacity);

    for (DffTime now = 0; now < 20000; now += (DffTime)g_rand_int_range(random, 0, 8)) {
        unsigned number = (unsigned)g_rand_int_range(random, 0, IDENTITIES);
        DffPacket packet = packet_number(number);
        const DffTuple *found = dff_processed_set_find(&set, &packet, now);
        g_assert_cmpint(found ? found->search.prev_hop : -1, ==,
                        now < expires[number] ? (int)number : -1);
        if (g_rand_boolean(random)) {
            continue;
        }
        if (!g_queue_remove(&model, GUINT_TO_POINTER(number)) && model.length == capacity) {
            unsigned oldest = GPOINTER_TO_UINT(g_queue_pop_head(&model));
            evictions += now < expires[oldest];
            expires[oldest] = 0;
        }
        g_queue_push_tail(&model, GUINT_TO_POINTER(number));
        expires[number] = now + HOLD_TIME;
        dff_processed_set_write(&set, &packet, &(DffSearch){.prev_hop = (DffHop)number}, now,
                                HOLD_TIME);
    }
    g_assert_cmpuint(set.evictions, ==, evictions);
    g_queue_clear(&model);
}

static void write_number(DffProcessedSet *set, unsigned number, DffTime now)
{
    DffPacket packet = packet_number(number);
    packet.destination = (DffAddress){2, {0, (uint8_t)number}};
    dff_processed_set_write(set, &packet, &(DffSearch){0}, now, HOLD_TIME);
}

static void test_used_is_the_peak(void)
{
    DffTuple tuples[IDENTITIES];
    DffTime expires[IDENTITIES] = {0};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    DffProcessedSet set;
    guint peak = 0;
    dff_processed_set_init(&set, tuples, IDENTITIES);
    for (DffTime now = 0; now < 20000; now += (DffTime)g_rand_int_range(random, 0, 20)) {
        unsigned number = (unsigned)g_rand_int_range(random, 0, IDENTITIES);
        write_number(&set, number, now);
        expires[number] = now + HOLD_TIME;
        guint live = 0;
        for (int i = 0; i < IDENTITIES; i++) {
            live += now < expires[i];
        }
        peak = MAX(peak, live);
        g_assert_cmpuint(set.used, ==, peak);
    }
    g_assert_cmpuint(peak, <, IDENTITIES);
}

static void assert_newest_first(const DffProcessedSet *set, const char *numbers)
{
    g_autoptr(GString) found = g_string_new(NULL);
    for (const DffTuple *tuple = NULL; (tuple = dff_processed_set_older(set, tuple));) {
        g_string_append_printf(found, "%d", tuple->destination.octets[1]);
    }
    g_assert_cmpstr(found->str, ==, numbers);
}

static void test_older(void)
{
    DffTuple tuples[4];
    DffProcessedSet set;
    dff_processed_set_init(&set, tuples, 4);
    assert_newest_first(&set, "");
    for (unsigned number = 1; number <= 3; number++) {
        write_number(&set, number, number);
    }
    assert_newest_first(&set, "321");
    write_number(&set, 1, 10);
    assert_newest_first(&set, "132");
    write_number(&set, 4, 3 + HOLD_TIME); /* 2 and 3 have expired, and 2 gives up its place */
    assert_newest_first(&set, "413");
}

/* Lookup is constant in time if chains stay short, also for the regular identities of a mesh. */
static void test_chains_stay_short(void)
{
    enum {
        CAPACITY = 50000
    };
    g_autofree DffTuple *tuples = g_new(DffTuple, CAPACITY);
    DffProcessedSet set;
    dff_processed_set_init(&set, tuples, CAPACITY);
    for (unsigned i = 0; i < CAPACITY; i++) {
        DffPacket packet = {.originator = {2, {(uint8_t)(i % 500 >> 8), (uint8_t)(i % 500)}},
                            .header.seq = (uint16_t)(i / 500)};
        dff_processed_set_write(&set, &packet, &(DffSearch){0}, 0, HOLD_TIME);
    }
    for (unsigned bucket = 0; bucket < CAPACITY; bucket++) {
        unsigned length = 0;
        for (uint16_t i = tuples[bucket].links.bucket_head; i != UINT16_MAX;
             i = tuples[i].links.chain_next) {
            length++;
        }
        g_assert_cmpuint(length, <=, 16);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/processed-set/expiry", test_expiry);
    g_test_add_data_func("/processed-set/one-place", GUINT_TO_POINTER(1), test_against_a_list);
    g_test_add_data_func("/processed-set/often-full", GUINT_TO_POINTER(7), test_against_a_list);
    g_test_add_data_func("/processed-set/never-full", GUINT_TO_POINTER(100), test_against_a_list);
    g_test_add_func("/processed-set/short-chains", test_chains_stay_short);
    g_test_add_func("/processed-set/peak", test_used_is_the_peak);
    g_test_add_func("/processed-set/older", test_older);
    return g_test_run();
}
