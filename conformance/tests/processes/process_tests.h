#ifndef PROCESS_TESTS_H
#define PROCESS_TESTS_H

#include "drill.h"

/*
 * Device files whose `command` or `send` hook is a shell script, run in the scratch folder. The
 * script's "$@" is the reference node, or the hook that has it send.
 */
const char *pipe_device_behind(const char *script);
const char *zep_device_behind(const char *script);
/* `keys` are further lines for the file. */
const char *device_with_hook(const char *script, const char *keys);

/* Scripts list ids in the scratch file "pids", which those three empty. */
void assert_all_have_ended(void);
/* Waits for a script to make this scratch file. */
void assert_file_comes(const char *name);

void add_child_tests(void);
void add_outage_tests(void);
void add_terminal_tests(void);

#endif
