/* What a program knows. The tables stand above all that they name, and are passed down. */
#ifndef REGISTRY_H
#define REGISTRY_H

typedef struct {
    const char *name; /* in files and options */
    const struct DeviceKeys *keys;
    const struct Protocol *cases;
    const struct ReferenceNode *node; /* or NULL */
} ProtocolRow;

typedef struct {
    const ProtocolRow *protocols;       /* the first is the default; a row with no name ends them */
    const struct LinkRow *const *links; /* likewise; NULL ends them */
} Registry;

#endif
