/*
 * The results of a run, as plain data for every output format. Any string may hold whatever a
 * device or a file supplied, control characters and invalid UTF-8 included; each format escapes
 * it. Strings are owned and freed with g_free. Those marked "or NULL" may be absent.
 */
#ifndef REPORT_MODEL_H
#define REPORT_MODEL_H

#include <glib.h>
#include <stdbool.h>

typedef enum {
    VERDICT_PASS,
    VERDICT_FAIL,
    VERDICT_WARN,
    VERDICT_SKIP,
    VERDICT_INCONCLUSIVE,
    VERDICT_COUNT,
} Verdict;

typedef enum {
    REPORT_MEDIUM_WPAN, /* 802.15.4 without FCS */
    REPORT_MEDIUM_ETHERNET,
} ReportMedium;

/* The name that `from` and `to` use for the device under test. */
#define REPORT_DEVICE "device"

/* A frame, or a note such as a wait, a delivery or a line of the device's log. */
typedef struct {
    gint64 time_us; /* since 1970 on a live link; the virtual clock on the pipe */
    guint step;     /* from 1; 0 outside the vector's steps */
    char *from;     /* REPORT_DEVICE, a neighbour's name or an address; NULL for a note */
    char *to;       /* likewise */
    char *summary;
    GBytes *frame; /* NULL for a note */
    GBytes *aired; /* as it was on the link, if that secured it; or NULL */
    ReportMedium medium;
    bool lost;       /* the tester failed the link for this frame */
    bool offending;  /* a finding is about this event */
    bool background; /* ACKs, MAC retries, Neighbor Discovery, probes, unrelated traffic */
} ReportEvent;

typedef struct {
    char *requirement;
    char *section;
    char *level; /* "MUST" or "SHOULD" */
    char *rule;  /* the requirement in a sentence */
    char *message;
    guint step;
    guint line;            /* of that step in the case's file */
    GPtrArray *acceptable; /* of char *: every outcome that would have passed; may be empty */
    char *actual;          /* or NULL */
    char *specification;   /* that `section` is in; NULL for the run's own */
    bool is_known;         /* the known-failures file names its rule for this case */
} ReportFinding;

typedef struct {
    char *id;
    char *title;
    char *section;
    char *section_title;
    char *file;
    char *short_file;        /* from the vectors' or the device file's folder, for pages; or NULL */
    char *again;             /* the command that plays it alone; or NULL */
    GPtrArray *requirements; /* of char *: the ids that the case is meant to show */
    Verdict verdict;
    char *reason;        /* why it was skipped or is inconclusive; or NULL */
    char *breakdown;     /* how the device crashed or hung in it; or NULL */
    GPtrArray *findings; /* of ReportFinding */
    GPtrArray *events;   /* of ReportEvent, in order */
    gint64 duration_us;
    bool known_failure; /* the known-failures file lists it */
    bool is_ruled_out;  /* it fits the device file, and a legal choice of the device skips it */
    bool is_smoke;      /* one of the few central cases */
} ReportCase;

typedef struct {
    char *id;
    char *section;
    char *level;
    char *rule;
    char *unobservable;  /* why no case can show it; or NULL */
    char *specification; /* NULL for the run's own */
    bool was_weighed;    /* frames were held to it, though no case lists it */
    GStrv consequences;  /* patterns of the ids that a bug against it breaks too; or NULL */
} ReportRequirement;

/* A place where the specification allows more than one behaviour, and what the device did. */
typedef struct {
    char *id; /* "R2" */
    char *place;
    char *question;
    char *followed;
} ReportReading;

/* When and how a report was made. No string in it has a secret key, and any may be NULL. */
typedef struct {
    char *started;      /* ISO 8601, UTC */
    char *command_line; /* quoted for a shell */
    char *device_path;  /* absolute, so not for pages */
    char *device_file;  /* its text, with line ends */
    GStrv about;        /* names and values in turn */
    char *vectors_digest;
    bool is_reference_node; /* so the report says nothing of any product */
} ReportIdentity;

typedef enum {
    CLAIM_SEEN,
    CLAIM_NOT_SEEN, /* it is claimed, and no case has shown it */
    CLAIM_BROKEN,   /* a case that needs it failed */
    CLAIM_ABSENT,   /* it is not claimed */
} ClaimStatus;

/* An option of the specification, as claimed and as seen. */
typedef struct {
    char *option;
    char *key; /* of the device file */
    char *claimed;
    char *seen; /* in words */
    ClaimStatus status;
} ReportClaim;

typedef struct {
    ReportIdentity identity;
    char *tool_version;
    char *device;
    char *specification; /* "RFC 6971" */
    char *mode;
    char *profile;
    char *link;
    bool strict;
    bool is_whole;   /* every bundled case, with no selection, exclusion or shard */
    bool is_partial; /* a case that applies was left out, or failed as a known failure */
    bool interrupted;
    bool device_broke_down; /* in a case or outside; a note says how */
    gint64 duration_us;
    GPtrArray *notes;        /* of char *: what concerns the whole run */
    GPtrArray *setup_events; /* of ReportEvent: frames that belong to no case */
    GPtrArray *cases;        /* of ReportCase, in the order of the specification's outline */
    GPtrArray *requirements; /* of ReportRequirement */
    GPtrArray *readings;     /* of ReportReading */
    GPtrArray *inapplicable; /* of ReportRequirement: those for other kinds of device */
    GPtrArray *claims;       /* of ReportClaim */
    /* Of char *: lines on how the device's command ended badly, such as a sanitizer's report. */
    GPtrArray *last_words;
    char *recipe; /* JSON: the options that `run --repeat` needs; or NULL */
} RunReport;

/* Each constructor gives zeros and empty arrays, which free their elements. */
RunReport *run_report_new(void);
void run_report_free(RunReport *report);
void report_identity_clear(ReportIdentity *identity);
ReportCase *report_case_new(void);
void report_case_free(ReportCase *report_case);
ReportFinding *report_finding_new(void);
GPtrArray *report_findings_new(void);
GPtrArray *report_events_new(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RunReport, run_report_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ReportCase, report_case_free)

/* "pass", "fail", "warn", "skip" or "inconclusive". */
const char *verdict_name(Verdict verdict);

/*
 * 1 if a case failed (or warned, under `strict`) and is no known failure, or a known failure
 * passed; else 3 if a case was inconclusive, the run was interrupted, the device broke down, no
 * case passed or warned, or in a whole run its choices ruled out most cases; else 0.
 */
int run_report_exit_code(const RunReport *report);

#endif
