/* Relay sets: small graphs worked by hand, and floods through real routers on random ones. */
#include "smf_judge.h"
#include "support.h"

#define MOST_NODES 33 /* so that a node can have the most neighbours */

typedef guint64 Nodes;
#define NODE(n) ((Nodes)1 << (n))

/* A node's number is its Router ID. */
typedef struct {
    unsigned count;
    Nodes links[MOST_NODES];
    uint8_t priorities[MOST_NODES];
} Graph;

typedef struct {
    SmfNeighborhood around;
    SmfPeer peers[MOST_NODES];
    unsigned nodes[MOST_NODES]; /* that the peers are */
} View;

static void add_link(Graph *graph, unsigned a, unsigned b)
{
    graph->links[a] |= NODE(b);
    graph->links[b] |= NODE(a);
    graph->count = MAX(graph->count, MAX(a, b) + 1);
}

/* From pairs of digits. */
static Graph drawn(const char *links)
{
    Graph graph = {0};
    memset(graph.priorities, SMF_PRIORITY_DEFAULT, sizeof graph.priorities);
    for (; *links; links += links[2] ? 3 : 2) {
        add_link(&graph, (unsigned)(links[0] - '0'), (unsigned)(links[1] - '0'));
    }
    return graph;
}

static SmfRank rank_of(const Graph *graph, unsigned node)
{
    return (SmfRank){graph->priorities[node], {2, {1, (uint8_t)node}}};
}

static void look_around(const Graph *graph, unsigned self, View *view)
{
    SmfNeighborhood *around = &view->around;
    Nodes near = graph->links[self];
    *around = (SmfNeighborhood){rank_of(graph, self), view->peers, 0, 0};
    for (unsigned node = 0; node < graph->count; node++) {
        if (near & NODE(node)) {
            view->nodes[around->peer_count++] = node;
        }
    }
    around->neighbor_count = (uint8_t)around->peer_count;
    for (unsigned node = 0; node < graph->count; node++) {
        if (node != self && !(near & NODE(node)) && graph->links[node] & near) {
            view->nodes[around->peer_count++] = node;
        }
    }
    for (unsigned i = 0; i < around->peer_count; i++) {
        view->peers[i] = (SmfPeer){rank_of(graph, view->nodes[i]), 0};
        for (unsigned j = 0; j < around->neighbor_count; j++) {
            view->peers[i].links |=
                (SmfNeighborSet)(graph->links[view->nodes[i]] >> view->nodes[j] & 1) << j;
        }
    }
}

/* What NHDP would have settled. */
typedef struct {
    Nodes mprs[MOST_NODES];
    Nodes relays;
    Nodes open; /* where the judge allows both */
} Election;

static Election elect(const Graph *graph, SmfAlgorithm algorithm)
{
    static View views[MOST_NODES];
    Election election = {0};
    for (unsigned node = 0; node < graph->count; node++) {
        look_around(graph, node, &views[node]);
        SmfNeighborSet mprs = smf_select_mprs(&views[node].around);
        for (unsigned i = 0; i < views[node].around.neighbor_count; i++) {
            election.mprs[node] |= (Nodes)(mprs >> i & 1) << views[node].nodes[i];
        }
    }
    for (unsigned node = 0; node < graph->count; node++) {
        const SmfNeighborhood *around = &views[node].around;
        SmfNeighborSet selectors = 0;
        for (unsigned i = 0; i < around->neighbor_count; i++) {
            selectors |= (SmfNeighborSet)(election.mprs[views[node].nodes[i]] >> node & 1) << i;
        }
        election.relays |= (Nodes)smf_is_relay(algorithm, around, selectors) << node;
        election.open |= (Nodes)(smf_election(algorithm, around, selectors) == SMF_ELECTION_OPEN)
                         << node;
    }
    return election;
}

typedef struct {
    Nodes reached;
    unsigned transmissions;
} Flood;

/*
 * Relays transmit in a random order. All neighbours hear a transmission at once, as on a radio:
 * S-MPR depends on that, since a copy from a non-selector must not overtake an earlier
 * transmission.
 */
static Flood flood(const Graph *graph, SmfAlgorithm algorithm, const Election *election,
                   unsigned source)
{
    static const uint8_t fragment[48] = {0x60, [5] = 8, 44, 255, 0x20, [24] = 0xFF, 5, [40] = 17};
    static SmfRouter routers[MOST_NODES];
    static SmfCacheEntry caches[MOST_NODES];
    static const DffAddress source_ip = {16, {0x20}};
    unsigned waiting[MOST_NODES] = {source};
    gint32 waiting_count = 1;
    Flood result = {NODE(source), 0};
    for (unsigned node = 0; node < graph->count; node++) {
        SmfConfig config = {.max_packet_lifetime = 1,
                            .ips = &source_ip,
                            .ip_count = node == source,
                            .algorithm = algorithm,
                            .is_relay = election->relays >> node & 1};
        smf_router_init(&routers[node], &config, &caches[node], 1);
    }
    while (waiting_count) {
        gint32 next = g_test_rand_int_range(0, waiting_count);
        unsigned sender = waiting[next];
        waiting[next] = waiting[--waiting_count];
        g_assert_cmpuint(++result.transmissions, <=, graph->count);
        result.reached |= graph->links[sender];
        for (unsigned node = 0; node < graph->count; node++) {
            bool is_selected = election->mprs[sender] & NODE(node);
            SmfSender from = {{1, {1}}, is_selected ? SMF_SENDER_SELECTOR : SMF_SENDER_NEIGHBOR};
            uint8_t copy[sizeof fragment];
            SmfBuffer packet = {memcpy(copy, fragment, sizeof copy), sizeof copy, sizeof copy};
            if (graph->links[sender] & NODE(node) &&
                smf_router_receive(&routers[node], packet, &from, 0).step == SMF_STEP_TRANSMIT) {
                waiting[waiting_count++] = node;
            }
        }
    }
    return result;
}

/* A random tree, which connects it, and then links at one of many densities. */
static Graph random_graph(unsigned count)
{
    Graph graph = {0};
    unsigned order[MOST_NODES] = {0};
    double density = g_test_rand_double() * g_test_rand_double();
    int priorities = g_test_rand_int_range(0, 3);
    for (unsigned i = 1; i < count; i++) {
        unsigned place = (unsigned)g_test_rand_int_range(0, (gint32)i + 1);
        order[i] = order[place];
        order[place] = i;
    }
    for (unsigned i = 1; i < count; i++) {
        add_link(&graph, order[i], order[g_test_rand_int_range(0, (gint32)i)]);
        for (unsigned j = 0; j < i; j++) {
            if (g_test_rand_double() < density) {
                add_link(&graph, order[i], order[j]);
            }
        }
    }
    for (unsigned node = 0; node < count; node++) { /* NEVER is left out, as it may cut a graph */
        graph.priorities[node] =
            (uint8_t)(priorities == 0   ? SMF_PRIORITY_DEFAULT
                      : priorities == 1 ? __builtin_popcountll(graph.links[node])
                                        : g_test_rand_int_range(120, 128));
    }
    return graph;
}

/* Small graphs are the most, since that is where a wrong rule shows soonest. */
static void test_every_node_is_reached(gconstpointer which)
{
    SmfAlgorithm algorithm = (SmfAlgorithm)GPOINTER_TO_INT(which);
    unsigned graphs = g_test_thorough() ? 500000 : support_is_sanitized() ? 1000 : 10000;
    guint64 transmissions = 0;
    guint64 classical = 0;
    for (unsigned i = 0; i < graphs; i++) {
        Graph graph =
            random_graph((unsigned)g_test_rand_int_range(2, i % 20 ? 12 : MOST_NODES + 1));
        Election election = elect(&graph, algorithm);
        for (unsigned source = 0; source < graph.count; source++) {
            Flood result = flood(&graph, algorithm, &election, source);
            g_assert_cmphex(result.reached, ==, NODE(graph.count) - 1);
            transmissions += result.transmissions;
            classical += graph.count;
        }
    }
    g_test_message("%u graphs: %" G_GUINT64_FORMAT " transmissions, against %" G_GUINT64_FORMAT,
                   graphs, transmissions, classical);
    g_assert_true(algorithm == SMF_CF ? transmissions == classical : transmissions < classical);
}

/* Node 0 has the neighbours 1 to 4. Only 1 leads to 5; 2, 3 and 4 lead to 6; 2 and 3 to 7. */
static void test_mprs(void)
{
    static const struct {
        unsigned node;
        uint8_t priority;
        Nodes mprs;
    } rows[] = {
        {4, SMF_PRIORITY_DEFAULT, NODE(1) | NODE(3)}, /* covers more than 4, and outranks 2 */
        {2, 65, NODE(1) | NODE(2)},
        {4, 65, NODE(1) | NODE(3) | NODE(4)}, /* priority comes before cover */
        {3, SMF_PRIORITY_NEVER, NODE(1) | NODE(2)},
        {1, SMF_PRIORITY_NEVER, NODE(3)},
        {1, 1, NODE(1) | NODE(3)},
        {8, SMF_PRIORITY_ALWAYS, NODE(1) | NODE(3) | NODE(8)}, /* a neighbour that leads nowhere */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        Graph graph = drawn("01 02 03 04 08 15 26 36 46 27 37");
        graph.priorities[rows[i].node] = rows[i].priority;
        g_assert_cmphex(elect(&graph, SMF_S_MPR).mprs[0], ==, rows[i].mprs);
    }
}

static void test_elections(void)
{
    static const struct {
        SmfAlgorithm algorithm;
        const char *links;
        Nodes relays;
        Nodes open;
    } rows[] = {
        {SMF_E_CDS, "01 12 23", NODE(1) | NODE(2), NODE(3)}, /* A.1 would elect the leaf 3 */
        {SMF_E_CDS, "01 12 23 30", NODE(2) | NODE(3), 0},    /* 0 and 1 are bypassed */
        {SMF_E_CDS, "01 12 23 34 40", 0x1F, 0},              /* the way round is beyond two hops */
        {SMF_E_CDS, "01 02 12", NODE(2), 0},
        /* Erratum 3640: 2 outranks its neighbours, and 3 is two hops away. */
        {SMF_E_CDS, "01 02 12 03", NODE(0) | NODE(2), NODE(3)},
        {SMF_MPR_CDS, "01 12 23", NODE(1) | NODE(2), NODE(3)},
        {SMF_MPR_CDS, "01 02 12", 0, NODE(2)},
        {SMF_MPR_CDS, "01 12 23 30", NODE(2) | NODE(3), 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        Graph graph = drawn(rows[i].links);
        Election election = elect(&graph, rows[i].algorithm);
        g_assert_cmphex(election.relays, ==, rows[i].relays);
        g_assert_cmphex(election.open, ==, rows[i].open);
    }
    g_assert_false(smf_is_relay(SMF_MPR_CDS, &(SmfNeighborhood){0}, 0));
    g_assert_true(smf_is_bypassed(&(SmfNeighborhood){0}));
    g_assert_false(smf_outranks(&(SmfRank){1, {1, {7}}}, &(SmfRank){1, {1, {7}}}));
}

/* In each graph the core elects one node that the printed step does not, and the flood needs it. */
static void test_printed_steps_fall_short(void)
{
    static const struct {
        SmfAlgorithm algorithm;
        const char *links;
        unsigned node;
        bool is_open; /* no erratum settles it */
    } rows[] = {
        {SMF_E_CDS, "02 03 12 13 14 23", 3, false}, /* it sees 4, and counts on 2 */
        {SMF_MPR_CDS, "01 03 04 06 12 13 15 16 25 26", 6,
         true}, /* 0 and 2 select 1, which covers more */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        Graph graph = drawn(rows[i].links);
        Election election = elect(&graph, rows[i].algorithm);
        Nodes all = NODE(graph.count) - 1;
        g_assert_true(election.relays & NODE(rows[i].node));
        g_assert_cmpint((election.open & NODE(rows[i].node)) != 0, ==, rows[i].is_open);
        g_assert_cmphex(flood(&graph, rows[i].algorithm, &election, 0).reached, ==, all);
        election.relays &= ~NODE(rows[i].node);
        g_assert_cmphex(flood(&graph, rows[i].algorithm, &election, 0).reached, !=, all);
    }
}

int main(int argc, char **argv)
{
    static const char *const names[] = {"cf", "s-mpr", "e-cds", "mpr-cds"};
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/relay/mprs", test_mprs);
    g_test_add_func("/relay/elections", test_elections);
    g_test_add_func("/relay/printed-steps-fall-short", test_printed_steps_fall_short);
    for (int algorithm = SMF_CF; algorithm <= SMF_MPR_CDS; algorithm++) {
        g_autofree char *path =
            g_strconcat("/relay/every-node-is-reached/", names[algorithm], NULL);
        g_test_add_data_func(path, GINT_TO_POINTER(algorithm), test_every_node_is_reached);
    }
    return g_test_run();
}
