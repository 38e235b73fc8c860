#include "plus_plus_claim.h"

/* The node with a seeded fault of DFF++ stands for a product that claims it, and gets it wrong. */
static NextHopPolicy claim_of(const DeviceFile *device)
{
    for (GStrv word = device->command; dff_settings(device)->policy == POLICY_ANY && word && *word;
         word++) {
        if (g_str_has_prefix(*word, "--fault=plus-")) {
            return g_str_has_prefix(*word, "--fault=plus-4-") ? POLICY_PLUS_PLUS_4
                                                              : POLICY_PLUS_PLUS;
        }
    }
    return dff_settings(device)->policy;
}

bool device_is_held_to(const DeviceFile *device, DffRequirement id)
{
    return !dff_requirement_is_plus_plus(id) ||
           claim_of(device) >= (id == REQ_PLUS_TRIED ? POLICY_PLUS_PLUS_4 : POLICY_PLUS_PLUS);
}

bool vector_is_plus_plus(const DffVector *vector)
{
    return vector->head.requirements->len &&
           dff_requirement_is_plus_plus(case_requirement(&vector->head, 0));
}

void plus_plus_tally_add(PlusPlusTally *tally, const ReportCase *report, const PlusPlusSigns *signs)
{
    tally->was_played = true;
    if (report->verdict == VERDICT_INCONCLUSIVE) {
        return;
    }
    for (guint i = 0; i < report->findings->len && tally->departure == REQ_NONE; i++) {
        const ReportFinding *finding = g_ptr_array_index(report->findings, i);
        DffRequirement id = catalogue_find(dff_catalogues, finding->requirement);
        tally->departure = dff_requirement_is_plus_plus(id) && id != REQ_PLUS_TRIED ? id : REQ_NONE;
    }
    tally->resumes |= signs->resumes;
    tally->takes_fourth_step |= signs->takes_fourth_step;
    tally->omits_fourth_step |= signs->omits_fourth_step;
}

char *plus_plus_tally_text(const PlusPlusTally *tally)
{
    if (tally->departure != REQ_NONE) {
        return g_strdup_printf("not as DFF++ (departs from %s)",
                               dff_requirement(tally->departure, DFF_PROFILE_RFC6971).id);
    }
    if (!tally->resumes) {
        return g_strdup("no case could show whether as DFF++");
    }
    if (tally->takes_fourth_step == tally->omits_fourth_step) {
        return g_strdup("as DFF++; the cases leave the fourth step open");
    }
    return g_strdup_printf("as DFF++, %s the fourth step",
                           tally->takes_fourth_step ? "with" : "without");
}
