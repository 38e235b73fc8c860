/* One installation for all the tests: staged with DESTDIR, and then moved. */
#ifndef INSTALLED_H
#define INSTALLED_H

#include "support.h"

/* A path below the moved prefix, which every user can read. It is never freed. */
const char *installed(const char *path);
/* The strings joined. It is never freed. */
#define JOIN(...) keep(g_strconcat(__VA_ARGS__, NULL))
const char *keep(char *text);

/* Fails the test, showing the output, unless the program exited so. */
void assert_exit(const SupportRun *run, int status);
/* Runs a program that must succeed, and gives its output. It is never freed. */
#define MUST(...) must_succeed(SUPPORT_RUN(__VA_ARGS__))
const char *must_succeed(SupportRun *run);

/* False, with the test skipped, if it is not on PATH. */
bool need_program(const char *name);

void add_doctor_tests(void);
void add_shell_tests(void);

#endif
