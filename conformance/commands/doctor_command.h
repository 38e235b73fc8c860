/* `dffdrill doctor`: whether the local Wireshark loads the plugin and, if not, why. */
#ifndef DOCTOR_COMMAND_H
#define DOCTOR_COMMAND_H

#include <glib.h>

/* `tshark` is a program's name or path, or NULL for the one on PATH. Gives the exit code. */
int command_doctor(const char *tshark, GError **error);

#endif
