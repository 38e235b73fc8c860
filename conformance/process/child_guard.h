/* One helper process that outlives the tester, to end the children that it could not. */
#ifndef CHILD_GUARD_H
#define CHILD_GUARD_H

#include <glib.h>

/* Before each child is started. Only the first call does anything. */
void guard_prepare(void);
/* In the child, before it runs its program, so that it is never unguarded. */
void guard_enlist(void);
/* Before the child is reaped. 0 means any that is gone, since its program would not run. */
void guard_forget(GPid child);

#endif
