/* What a link has seen that may explain why a device seems deaf or mute. */
#ifndef LINK_SIGNS_H
#define LINK_SIGNS_H

typedef struct {
    const char *own_loss; /* why frames were lost on the tester's side, if any were */
} LinkSigns;

#endif
