#include "agenda.h"

void agenda_init(Agenda *agenda)
{
    *agenda = (Agenda){g_array_new(FALSE, FALSE, sizeof(Appointment)), 0};
}

void agenda_clear(Agenda *agenda)
{
    g_array_unref(agenda->heap);
}

static bool is_before(const Appointment *a, const Appointment *b)
{
    return a->time != b->time ? a->time < b->time : a->order < b->order;
}

void agenda_add(Agenda *agenda, gint64 time, guint kind, guint subject)
{
    Appointment added = {time, agenda->added++, kind, subject};
    guint place = agenda->heap->len;
    Appointment *heap = &g_array_index(g_array_append_val(agenda->heap, added), Appointment, 0);
    for (; place > 0 && is_before(&added, &heap[(place - 1) / 2]); place = (place - 1) / 2) {
        heap[place] = heap[(place - 1) / 2];
    }
    heap[place] = added;
}

bool agenda_take(Agenda *agenda, Appointment *next)
{
    if (agenda->heap->len == 0) {
        return false;
    }
    Appointment *heap = &g_array_index(agenda->heap, Appointment, 0);
    guint count = agenda->heap->len - 1;
    guint place = 0;
    *next = heap[0];
    for (guint child; (child = 2 * place + 1) < count; place = child) {
        child += child + 1 < count && is_before(&heap[child + 1], &heap[child]);
        if (!is_before(&heap[child], &heap[count])) {
            break;
        }
        heap[place] = heap[child];
    }
    heap[place] = heap[count];
    g_array_set_size(agenda->heap, count);
    return true;
}
