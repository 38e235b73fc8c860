/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Standing in for another dissector, wherever the defaults or Decode As have put it. */
#ifndef HANDLE_SWAP_H
#define HANDLE_SWAP_H

#include "dff_compat.h"

/* Gives `to` every entry that `from` has in a table with integer keys. */
void handle_swap(const char *table, dissector_handle_t from, dissector_handle_t to);

#endif
