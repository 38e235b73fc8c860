/* What the program's exit status says, for every command. */
#ifndef EXIT_CODE_H
#define EXIT_CODE_H

enum {
    EXIT_PASSED = 0,
    EXIT_FAILED = 1,
    EXIT_BAD_INPUT = 2, /* with `error` set */
    EXIT_INCONCLUSIVE = 3,
};

#endif
