/*
 * Lends the terminal to a child that asks for it, as ssh and sudo do for a password.
 *
 * A child has its own process group, so the kernel stops it when it uses the terminal. A helper in
 * that group, the usher, gets the same signal and brings the group to the foreground. It then gets
 * Ctrl-C and Ctrl-Z in the tester's place, and passes them on.
 */
#ifndef TERMINAL_H
#define TERMINAL_H

#include <glib.h>
#include <stdbool.h>

/* Returns the usher of this group, or -1 if there is no terminal. */
GPid terminal_offer(GPid group);
/*
 * Ends the usher, and takes the terminal back with the modes that it had. Returns whether the user
 * interrupted the group; if so, the tester has had the signal too by now.
 */
bool terminal_withdraw(GPid group, GPid usher);

#endif
