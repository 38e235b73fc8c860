/* All that the commands know of a protocol. A `device` that is NULL stands for any. */
#ifndef PROTOCOL_H
#define PROTOCOL_H

#include "case.h"
#include "probe_sheet.h"
#include "report_model.h"
#include "requirement.h"

typedef struct SessionScript SessionScript;
typedef void (*RunProgress)(guint done, guint total, const char *id);

struct Protocol {
    ProtocolId id;
    const char *const *folders; /* of its bundled vectors; ends with NULL */
    const char *reference_file; /* the device file of its reference node, on the pipe */

    guint requirement_count; /* they are numbered from 1, and this is one more than the last */
    Requirement (*requirement)(guint number, const DeviceFile *device);
    const char *(*section_title)(const char *section, const DeviceFile *device);
    /* Whether a device is held to the requirement. NULL for always. */
    bool (*holds)(guint number, const DeviceFile *device);
    /* Sets `specification`, `mode` and `profile`. */
    void (*describe)(const DeviceFile *device, RunReport *report);

    size_t case_size;
    const char *const *case_keys; /* CASE_KEYS and its own; ends with NULL */
    /* Mistakes go to the document. */
    void (*read_case)(Case *self, DocValue root);
    void (*clear_case)(Case *self);
    /* A case that is not for the device is left out of a run. NULL for always. */
    bool (*is_for)(const Case *self, const DeviceFile *device);
    /* Appends marks such as " [route-over]" to its line in `list`. May be NULL. */
    void (*mark)(const Case *self, GString *out);

    /* Adds the cases, notes and readings to the report. False if the link cannot be opened. */
    bool (*run)(const DeviceFile *device, const GPtrArray *cases, RunProgress progress,
                RunReport *report, GError **error);
    /* Checks the device against its file. False if the link cannot be opened. */
    bool (*probe)(const DeviceFile *device, const GPtrArray *cases, ProbeSheet *sheet,
                  GError **error);
    const SessionScript *script; /* if those two are session_run and session_probe */
};

const Protocol *protocol_get(ProtocolId id);
/* For an option that names a protocol, and a device file; either may be NULL. */
const Protocol *protocol_choose(const char *name, const DeviceFile *device, GError **error);

/* 0 if no requirement has this id. */
guint protocol_find_requirement(const Protocol *protocol, const char *id);
bool protocol_holds(const Protocol *protocol, guint number, const DeviceFile *device);

/* A report with no cases yet: the device, and the requirements that it is held to. */
RunReport *run_report_for(const DeviceFile *device);

#endif
