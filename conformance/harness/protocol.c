#include "protocol.h"

const Catalogue *protocol_catalogue(const Protocol *protocol, const DeviceFile *device)
{
    return device && protocol->edition ? protocol->edition(device) : protocol->catalogue;
}

bool protocol_holds(const Protocol *protocol, guint number, const DeviceFile *device)
{
    return !device || !protocol->holds || protocol->holds(number, device);
}

bool protocol_shares(const Protocol *protocol, guint number, const DeviceFile *device)
{
    if (!protocol->layers) {
        return false;
    }
    unsigned layers = protocol->layers(device);
    if (!device || device->format.framing == WIRE_FRAMING_WPAN) {
        layers |= LAYER_WPAN | (layers & LAYER_IPV6 ? LAYER_LOWPAN : 0);
    }
    if (!device || device->format.framing == WIRE_FRAMING_ETHERNET || device->outside.present) {
        layers |= LAYER_ETHERNET;
    }
    const DeviceSecurity *security = device ? device->security : NULL;
    if (!device || security) {
        layers |= LAYER_SECURED |
                  (!device || wire_mic_size(security->control) ? LAYER_SECURED_WITH_MIC : 0) |
                  (!device || security->minimum_level > 0 ? LAYER_SECURED_MINIMUM : 0);
    }
    return shared_catalogue.requirements[number].traits & layers;
}

Requirement protocol_rule_for(Requirement requirement, const DeviceFile *device)
{
    if (device && device->amends_layers && requirement.level == LEVEL_MUST &&
        catalogue_find(&shared_catalogue, requirement.id)) {
        requirement.level = LEVEL_SHOULD;
    }
    return requirement;
}

/* `consequences` may be NULL. */
static void add_requirement(RunReport *report, Requirement requirement, const char *consequences,
                            bool applies)
{
    ReportRequirement *entry = g_new(ReportRequirement, 1);
    *entry = (ReportRequirement){g_strdup(requirement.id),
                                 g_strdup(requirement.section),
                                 g_strdup(requirement_level_name(requirement.level)),
                                 g_strdup(requirement.rule),
                                 g_strdup(requirement.unobservable),
                                 g_strdup(requirement.specification),
                                 false,
                                 consequences ? g_strsplit(consequences, " ", 0) : NULL};
    g_ptr_array_add(applies ? report->requirements : report->inapplicable, entry);
}

void run_report_add_firm_file(RunReport *report, const FirmFile *file, const DeviceFile *device)
{
    for (guint i = 0; i < file->rules->len; i++) {
        const FirmRule *rule = firm_rule_at(file, i);
        add_requirement(report, rule->requirement, NULL,
                        !rule->protocol || rule->protocol == device->protocol);
    }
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
        Requirement rule = catalogue_requirement(catalogue, number);
        add_requirement(report, rule, catalogue_consequences(catalogue, rule.id),
                        protocol_holds(protocol, number, device));
    }
    for (guint number = 1; number < SHARED_COUNT; number++) {
        Requirement rule = catalogue_requirement(&shared_catalogue, number);
        add_requirement(report, protocol_rule_for(rule, device),
                        catalogue_consequences(&shared_catalogue, rule.id),
                        protocol_shares(protocol, number, device));
    }
    return report;
}
