#include "report_causes.h"

#include "report_summary.h"

/* A rule that some of the cases left have broken. */
typedef struct {
    const ReportFinding *finding; /* the first */
    double weight;
    guint found;      /* in so many */
    bool is_aimed_at; /* by one of those */
    bool is_subject;  /* the first rule of one */
    bool is_general;  /* it stands for a section whose steps have rules of their own */
} BrokenRule;

static void cause_free(gpointer cause)
{
    g_ptr_array_unref(((ReportCause *)cause)->cases);
    g_free(cause);
}

/* A warning beside a failure is no cause of it, nor is a rule that is known to be broken. */
static bool counts(const ReportCase *report_case, const ReportFinding *finding)
{
    return !finding->is_known &&
           (report_case->verdict != VERDICT_FAIL || !report_finding_is_warning(finding));
}

static const ReportFinding *finding_about(const ReportCase *report_case, const char *requirement)
{
    for (guint i = 0; i < report_case->findings->len; i++) {
        const ReportFinding *finding = report_case->findings->pdata[i];
        if (counts(report_case, finding) && !g_strcmp0(finding->requirement, requirement)) {
            return finding;
        }
    }
    return NULL;
}

static bool aims_at(const ReportCase *report_case, const char *requirement)
{
    return g_ptr_array_find_with_equal_func(report_case->requirements, requirement, g_str_equal,
                                            NULL);
}

/*
 * Mostly its share of the cases. Of rules that fail together, the narrower tells more: one that a
 * failed case is about, one that no case has shown to hold, one of another layer, or one step.
 */
static double weight_of(const BrokenRule *rule, guint cases, GHashTable *held)
{
    return 8.0 * rule->found / cases + 2 * rule->is_subject + rule->is_aimed_at +
           2 * (rule->finding->specification != NULL) - 3 * rule->is_general +
           !g_hash_table_contains(held, rule->finding->requirement);
}

static const ReportRequirement *find_requirement(const RunReport *report, const char *id)
{
    for (guint i = 0; i < report->requirements->len; i++) {
        const ReportRequirement *requirement = report->requirements->pdata[i];
        if (g_str_equal(requirement->id, id)) {
            return requirement;
        }
    }
    return NULL;
}

static bool has_steps(const RunReport *report, const char *id)
{
    g_autofree char *stem = g_strconcat(id, "-1", NULL);
    return find_requirement(report, stem) != NULL;
}

static bool leads_to(const RunReport *report, const ReportFinding *one, const ReportFinding *other)
{
    const ReportRequirement *rule = find_requirement(report, one->requirement);
    for (GStrv pattern = rule ? rule->consequences : NULL; pattern && *pattern; pattern++) {
        if (g_pattern_match_simple(*pattern, other->requirement)) {
            return true;
        }
    }
    return false;
}

/* Takes out the weightiest of all, or of those that lead to `effect`. NULL if there is none. */
static const ReportFinding *take_weightiest(const RunReport *report, GPtrArray *rules,
                                            const ReportFinding *effect)
{
    BrokenRule *best = NULL;
    for (guint i = 0; i < rules->len; i++) {
        BrokenRule *rule = rules->pdata[i];
        if ((!best || rule->weight > best->weight) &&
            (!effect || leads_to(report, rule->finding, effect))) {
            best = rule;
        }
    }
    const ReportFinding *finding = best ? best->finding : NULL;
    g_ptr_array_remove(rules, best);
    return finding;
}

/* NULL if no case has a finding. */
static const char *most_telling(const RunReport *report, const GPtrArray *cases, GHashTable *held)
{
    g_autoptr(GHashTable) by_rule = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) rules = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < cases->len; i++) {
        const ReportCase *report_case = cases->pdata[i];
        for (guint j = 0; j < report_case->findings->len; j++) {
            const ReportFinding *finding = report_case->findings->pdata[j];
            if (!counts(report_case, finding) || !finding->requirement) {
                continue;
            }
            BrokenRule *rule = g_hash_table_lookup(by_rule, finding->requirement);
            if (!rule) {
                rule = g_new(BrokenRule, 1);
                *rule = (BrokenRule){.finding = finding,
                                     .is_general = has_steps(report, finding->requirement)};
                g_ptr_array_add(rules, rule);
                g_hash_table_insert(by_rule, finding->requirement, rule);
            }
            rule->found++;
            if (aims_at(report_case, finding->requirement)) {
                rule->is_aimed_at = true;
                rule->is_subject |=
                    g_str_equal(report_case->requirements->pdata[0], finding->requirement);
            }
        }
    }
    for (guint i = 0; i < rules->len; i++) {
        BrokenRule *rule = rules->pdata[i];
        rule->weight = weight_of(rule, cases->len, held);
    }
    /* A bug's consequences may fail more cases than its own rule has. */
    const ReportFinding *root = NULL;
    for (const ReportFinding *deeper; (deeper = take_weightiest(report, rules, root));) {
        root = deeper;
    }
    return root ? root->requirement : NULL;
}

/* Of equally short ones, that which is meant to show the rule, or is central, tells it best. */
static guint intricacy_of(const ReportCase *report_case, const char *requirement)
{
    guint events = 0;
    for (guint i = 0; i < report_case->events->len; i++) {
        events += !((const ReportEvent *)report_case->events->pdata[i])->background;
    }
    return 4 * (events + report_case->findings->len) + 2U * !aims_at(report_case, requirement) +
           !report_case->is_smoke;
}

/* Takes its cases out of `left`. */
static ReportCause *gather(GPtrArray *left, const char *requirement)
{
    ReportCause *cause = g_new(ReportCause, 1);
    *cause = (ReportCause){.cases = g_ptr_array_new()};
    guint least = G_MAXUINT;
    guint kept = 0;
    for (guint i = 0; i < left->len; i++) {
        ReportCase *report_case = left->pdata[i];
        const ReportFinding *finding = finding_about(report_case, requirement);
        if (!finding) {
            left->pdata[kept++] = report_case;
            continue;
        }
        g_ptr_array_add(cause->cases, report_case);
        guint intricacy = intricacy_of(report_case, requirement);
        if (intricacy < least) {
            least = intricacy;
            cause->simplest = report_case;
            cause->finding = finding;
        }
    }
    g_ptr_array_set_size(left, (gint)kept);
    return cause;
}

static void add_causes(const RunReport *report, Outcome outcome, GPtrArray *causes)
{
    g_autoptr(GPtrArray) left = g_ptr_array_new();
    g_autoptr(GHashTable) held = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < report->cases->len; i++) {
        ReportCase *report_case = report->cases->pdata[i];
        if (report_outcome(report, report_case) == outcome) {
            g_ptr_array_add(left, report_case);
        }
        for (guint j = 0;
             report_case->verdict == VERDICT_PASS && j < report_case->requirements->len; j++) {
            g_hash_table_add(held, report_case->requirements->pdata[j]);
        }
    }
    for (const char *requirement; (requirement = most_telling(report, left, held));) {
        ReportCause *cause = gather(left, requirement);
        cause->is_warning = outcome == OUTCOME_WARNED;
        for (guint i = 0; i < causes->len && !cause->follows; i++) {
            const ReportCause *earlier = causes->pdata[i];
            cause->follows = leads_to(report, earlier->finding, cause->finding) ? i + 1 : 0;
        }
        g_ptr_array_add(causes, cause);
    }
}

GPtrArray *report_causes(const RunReport *report)
{
    GPtrArray *causes = g_ptr_array_new_with_free_func(cause_free);
    add_causes(report, OUTCOME_FAILED, causes);
    add_causes(report, OUTCOME_WARNED, causes);
    return causes;
}
