/* What a program knows. The table stands above all that it names, and is passed down. */
#ifndef REGISTRY_H
#define REGISTRY_H

typedef struct {
    const char *name; /* in files and options */
    const struct DeviceKeys *keys;
    const struct Protocol *cases;
    const struct ReferenceNode *node; /* or NULL */
} ProtocolRow;

typedef struct {
    const ProtocolRow *protocols; /* the first is the default; a row with no name ends them */
} Registry;

#endif
