#include "protocol.h"

const Catalogue *protocol_catalogue(const Protocol *protocol, const DeviceFile *device)
{
    return device && protocol->edition ? protocol->edition(device) : protocol->catalogue;
}

bool protocol_holds(const Protocol *protocol, guint number, const DeviceFile *device)
{
    return !device || !protocol->holds || protocol->holds(number, device);
}

RunReport *run_report_for(const DeviceFile *device)
{
    const Protocol *protocol = device->protocol->cases;
    const Catalogue *catalogue = protocol_catalogue(protocol, device);
    RunReport *report = run_report_new();
    report->specification = g_strdup(catalogue->specification);
    report->tool_version = g_strdup(DFFDRILL_VERSION);
    report->device = g_strdup(device->name);
    report->link = g_strdup(device->link.row->name);
    protocol->describe(device, report);
    for (guint number = 1; number < catalogue->count; number++) {
        if (protocol_holds(protocol, number, device)) {
            Requirement requirement = catalogue_requirement(catalogue, number);
            ReportRequirement *entry = g_new0(ReportRequirement, 1);
            *entry =
                (ReportRequirement){g_strdup(requirement.id), g_strdup(requirement.section),
                                    g_strdup(requirement_level_name(requirement.level)),
                                    g_strdup(requirement.rule), g_strdup(requirement.unobservable)};
            g_ptr_array_add(report->requirements, entry);
        }
    }
    return report;
}
