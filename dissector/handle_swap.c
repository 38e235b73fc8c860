/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "handle_swap.h"

typedef struct {
    dissector_handle_t from;
    dissector_handle_t to;
} HandleSwap;

static void swap_entry(const char *table, ftenum_t type, void *key, void *entry, void *data)
{
    (void)type;
    const HandleSwap *swap = data;
    if (dtbl_entry_get_handle(entry) == swap->from) {
        dissector_change_uint(table, GPOINTER_TO_UINT(key), swap->to);
    }
}

void handle_swap(const char *table, dissector_handle_t from, dissector_handle_t to)
{
    HandleSwap swap = {.from = from, .to = to};
    dissector_table_foreach(table, swap_entry, &swap);
}
