/* Reads the parameters that go with multicast traffic. */
#include "relay_set.h"
#include "topology_reading.h"

#define MS G_TIME_SPAN_MILLISECOND

enum {
    MAX_PACKET_LIFETIME = 10000, /* the RFC gives no value */
    FIRST_OPTION_TYPE = 2,       /* those before it are padding */
};

RelaySet *topology_read_relays(const Topology *topology, DocValue algorithm)
{
    SmfAlgorithm chosen = (SmfAlgorithm)doc_choice(algorithm, smf_algorithm_names, SMF_CF);
    return doc_failed(algorithm) ? NULL : relay_set_new(topology, chosen);
}

static uint8_t read_option_type(DocValue value)
{
    gint64 type = doc_integer(value, FIRST_OPTION_TYPE, UINT8_MAX, SMF_OPTION_TYPE);
    if (type == DFF_OPTION_TYPE) {
        doc_expected(value, "another type than that of DFF's option");
    }
    return (uint8_t)type;
}

void topology_read_smf(Topology *topology, DocValue root)
{
    DocValue value = doc_get(root, "smf");
    DOC_KEYS(value, "algorithm", "dpd", "max_packet_lifetime", "option_type");
    if (topology->flood_count == 0) {
        if (doc_present(value)) {
            doc_fail(value, "expected only with an entry `to: all` under `traffic`%s",
                     topology_has_node_called_all(topology) ? ", and no node of that name" : "");
        }
        return;
    }
    DocValue lifetime = doc_get(value, "max_packet_lifetime");
    topology->smf = (TopologySmf){
        .dpd = (SmfDpdMode)doc_choice(doc_get(value, "dpd"), smf_dpd_names, 0),
        .max_packet_lifetime =
            (DffTime)(doc_time(lifetime, MS, DURATION_TIMER, MAX_PACKET_LIFETIME * MS) / MS),
        .option_type = read_option_type(doc_get(value, "option_type")),
    };
    topology->smf.relays = topology_read_relays(topology, doc_get(value, "algorithm"));
    g_autoptr(GError) error = NULL;
    for (NodeId id = 0; id < topology->node_count && !doc_failed(root); id++) {
        if (!topology_fits(topology, topology->nodes[id].program, &error)) {
            doc_fail(doc_get(root, "traffic"), "node %s: %s", topology->nodes[id].name,
                     error->message);
        }
    }
}
