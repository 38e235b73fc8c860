/* What is to happen, earliest first. Things due at one time come in the order of their adding. */
#ifndef AGENDA_H
#define AGENDA_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    gint64 time;
    guint64 order; /* private */
    guint kind;
    guint subject;
} Appointment;

/* A binary heap, which GLib lacks. */
typedef struct {
    GArray *heap;
    guint64 added;
} Agenda;

void agenda_init(Agenda *agenda);
void agenda_clear(Agenda *agenda);
void agenda_add(Agenda *agenda, gint64 time, guint kind, guint subject);
/* False if nothing is left. */
bool agenda_take(Agenda *agenda, Appointment *next);

#endif
