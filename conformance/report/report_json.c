#include "report_causes.h"
#include "report_formats.h"
#include "report_identity.h"
#include "report_scope.h"
#include "report_summary.h"

static void set_list(json_t *object, const char *key, const GPtrArray *items,
                     json_t *(*convert)(const void *item))
{
    json_t *list = json_array();
    for (guint i = 0; i < items->len; i++) {
        json_array_append_new(list, convert(items->pdata[i]));
    }
    json_object_set_new(object, key, list);
}

static json_t *string_to_json(const void *item)
{
    return text_to_json(item);
}

static char *frame_to_hex(GBytes *frame)
{
    static const char digits[] = "0123456789abcdef";
    gsize length = 0;
    const guint8 *octets = g_bytes_get_data(frame, &length);
    char *hex = g_malloc0(2 * length + 1);
    for (gsize i = 0; i < length; i++) {
        hex[2 * i] = digits[octets[i] >> 4];
        hex[2 * i + 1] = digits[octets[i] & 0x0F];
    }
    return hex;
}

static json_t *event_to_json(const void *item)
{
    const ReportEvent *event = item;
    const char *medium = event->medium == REPORT_MEDIUM_WPAN ? "ieee802154" : "ethernet";
    g_autofree char *hex = event->frame ? frame_to_hex(event->frame) : NULL;
    json_t *object = json_object();
    set_integer(object, "time_us", event->time_us);
    set_integer(object, "step", event->step);
    set_text(object, "from", event->from);
    set_text(object, "to", event->to);
    set_text(object, "summary", event->summary);
    set_text(object, "medium", hex ? medium : NULL);
    json_object_set_new(object, "frame", hex ? json_string(hex) : json_null());
    set_boolean(object, "lost", event->lost);
    set_boolean(object, "offending", event->offending);
    set_boolean(object, "background", event->background);
    return object;
}

static json_t *finding_to_json(const void *item)
{
    const ReportFinding *finding = item;
    json_t *object = json_object();
    set_text(object, "requirement", finding->requirement);
    if (finding->specification) {
        set_text(object, "specification", finding->specification);
    }
    set_text(object, "section", finding->section);
    set_text(object, "level", finding->level);
    set_text(object, "rule", finding->rule);
    set_text(object, "message", finding->message);
    set_integer(object, "step", finding->step);
    set_integer(object, "line", finding->line);
    set_list(object, "acceptable", finding->acceptable, string_to_json);
    set_text(object, "actual", finding->actual);
    return object;
}

static json_t *case_to_json(const void *item)
{
    const ReportCase *report_case = item;
    json_t *object = json_object();
    set_text(object, "id", report_case->id);
    set_text(object, "title", report_case->title);
    set_text(object, "section", report_case->section);
    set_text(object, "section_title", report_case->section_title);
    set_text(object, "file", report_case->file);
    set_list(object, "requirements", report_case->requirements, string_to_json);
    set_text(object, "verdict", verdict_name(report_case->verdict));
    set_text(object, "reason", report_case->reason);
    set_text(object, "breakdown", report_case->breakdown);
    set_boolean(object, "known_failure", report_case->known_failure);
    set_integer(object, "duration_us", report_case->duration_us);
    set_list(object, "findings", report_case->findings, finding_to_json);
    set_list(object, "events", report_case->events, event_to_json);
    return object;
}

static json_t *reading_to_json(const void *item)
{
    const ReportReading *reading = item;
    json_t *object = json_object();
    set_text(object, "id", reading->id);
    set_text(object, "place", reading->place);
    set_text(object, "question", reading->question);
    set_text(object, "followed", reading->followed);
    return object;
}

static json_t *claim_to_json(const void *item)
{
    const ReportClaim *claim = item;
    json_t *object = json_object();
    set_text(object, "option", claim->option);
    set_text(object, "key", claim->key);
    set_text(object, "claimed", claim->claimed);
    set_text(object, "status", claim_status_name(claim->status));
    set_text(object, "seen", claim->seen);
    return object;
}

static json_t *id_to_json(const void *item)
{
    return text_to_json(((const ReportCase *)item)->id);
}

static json_t *causes_to_json(const RunReport *report)
{
    g_autoptr(GPtrArray) causes = report_causes(report);
    json_t *list = json_array();
    for (guint i = 0; i < causes->len; i++) {
        const ReportCause *cause = causes->pdata[i];
        if (!cause->is_warning) {
            json_t *object = json_object();
            set_text(object, "requirement", cause->finding->requirement);
            set_text(object, "simplest", cause->simplest->id);
            set_text(object, "again", cause->simplest->again);
            set_list(object, "cases", cause->cases, id_to_json);
            if (cause->follows) {
                const ReportCause *earlier = causes->pdata[cause->follows - 1];
                set_text(object, "may_follow_from", earlier->finding->requirement);
            }
            json_array_append_new(list, object);
        }
    }
    return list;
}

static json_t *rule_to_json(const void *item)
{
    const ReportRequirement *requirement = item;
    json_t *object = json_object();
    set_text(object, "id", requirement->id);
    if (requirement->specification) {
        set_text(object, "specification", requirement->specification);
    }
    set_text(object, "section", requirement->section);
    set_text(object, "level", requirement->level);
    set_text(object, "rule", requirement->rule);
    return object;
}

static json_t *requirement_to_json(const RunReport *report, const ReportRequirement *requirement)
{
    RequirementStatus status = report_requirement_status(report, requirement);
    json_t *object = rule_to_json(requirement);
    set_text(object, "status", requirement_status_name(status));
    set_text(object, "reason",
             status == REQUIREMENT_UNOBSERVABLE ? requirement->unobservable : NULL);
    set_text(object, "untested_because", report_why_untested(report, requirement));
    json_t *cases = json_array();
    for (guint i = 0; i < report->cases->len; i++) {
        const ReportCase *report_case = report->cases->pdata[i];
        if (report_case_concerns(report_case, requirement)) {
            json_array_append_new(cases, text_to_json(report_case->id));
        }
    }
    json_object_set_new(object, "cases", cases);
    return object;
}

static json_t *summary_to_json(const RunReport *report)
{
    ReportCounts counts = report_count(report, 0, report->cases->len);
    json_t *object = json_object();
    set_integer(object, "cases", report->cases->len);
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        set_integer(object, verdict_name(verdict), counts.verdicts[verdict]);
    }
    set_integer(object, "known_failures", counts.outcomes[OUTCOME_KNOWN_FAILURE]);
    set_integer(object, "unexpected_passes", counts.outcomes[OUTCOME_UNEXPECTED_PASS]);
    MustCount musts = report_count_musts(report);
    set_integer(object, "musts", musts.all);
    set_integer(object, "musts_shown", musts.shown);
    set_text(object, "problem", report_run_problem(report));
    return object;
}

void report_json(const RunReport *report, GString *out)
{
    json_t *root = json_object();
    set_integer(root, "format", JSON_FORMAT_VERSION);
    set_text(root, "tool_version", report->tool_version);
    set_text(root, "device", report->device);
    set_text(root, "specification", report->specification);
    set_text(root, "mode", report->mode);
    set_text(root, "profile", report->profile);
    set_text(root, "link", report->link);
    report_identity_to_json(&report->identity, root);
    json_object_set_new(root, "options",
                        report->recipe ? json_loads(report->recipe, 0, NULL) : json_null());
    set_boolean(root, "strict", report->strict);
    set_boolean(root, "partial", report->is_partial);
    set_boolean(root, "interrupted", report->interrupted);
    set_boolean(root, "device_broke_down", report->device_broke_down);
    set_integer(root, "duration_us", report->duration_us);
    set_integer(root, "exit_code", run_report_exit_code(report));
    json_object_set_new(root, "summary", summary_to_json(report));
    json_object_set_new(root, "causes", causes_to_json(report));
    set_list(root, "notes", report->notes, string_to_json);
    set_list(root, "last_words", report->last_words, string_to_json);
    set_list(root, "claims", report->claims, claim_to_json);
    set_list(root, "readings", report->readings, reading_to_json);

    json_t *requirements = json_array();
    for (guint i = 0; i < report->requirements->len; i++) {
        json_array_append_new(requirements,
                              requirement_to_json(report, report->requirements->pdata[i]));
    }
    json_object_set_new(root, "requirements", requirements);
    set_list(root, "not_applicable", report->inapplicable, rule_to_json);
    set_list(root, "cases", report->cases, case_to_json);
    set_list(root, "setup_events", report->setup_events, event_to_json);

    print_json(out, root, JSON_INDENT(2));
    g_string_append_c(out, '\n');
}
