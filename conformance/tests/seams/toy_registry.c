#include "bundled_registry.h"
#include "toys.h"

enum {
    MAX_ROWS = 16
};

const Registry *toy_registry(void)
{
    static ProtocolRow protocols[MAX_ROWS + 2];
    static const LinkRow *links[MAX_ROWS + 2];
    static const Registry registry = {protocols, links};
    size_t count = 0;
    for (; bundled_registry.protocols[count].name; count++) {
        g_assert_cmpuint(count, <, MAX_ROWS);
        protocols[count] = bundled_registry.protocols[count];
    }
    protocols[count] = (ProtocolRow){"toy", &toy_device_keys, &toy_protocol, &toy_reference_node};
    for (count = 0; bundled_registry.links[count]; count++) {
        g_assert_cmpuint(count, <, MAX_ROWS);
        links[count] = bundled_registry.links[count];
    }
    links[count] = &toy_link;
    return &registry;
}
