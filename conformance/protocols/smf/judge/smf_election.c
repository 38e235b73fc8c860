/* Whether a router must relay. Where the ways to read the appendices differ, it is open. */
#include "smf_judge.h"

/* A.1 elects a router that outranks its one neighbour, and A.4 step 2 does not. */
static bool e_cds_by_overview(const SmfNeighborhood *around)
{
    return smf_outranks_peers(around, around->neighbor_count) || !smf_is_bypassed(around);
}

SmfElection smf_election(SmfAlgorithm algorithm, const SmfNeighborhood *around,
                         SmfNeighborSet selectors)
{
    bool is_relay =
        algorithm == SMF_S_MPR ? selectors != 0 : smf_is_relay(algorithm, around, selectors);
    bool is_open = false;
    if (algorithm == SMF_E_CDS) {
        is_open = e_cds_by_overview(around) != is_relay;
    } else if (algorithm == SMF_MPR_CDS) { /* C.4 step 2.A */
        is_open = !selectors && smf_outranks_peers(around, around->neighbor_count);
    }
    return is_open ? SMF_ELECTION_OPEN : is_relay ? SMF_ELECTED : SMF_NOT_ELECTED;
}
