/* The options of an audit, checked and in the form that the reader and the judge take. */
#ifndef AUDIT_SETTINGS_H
#define AUDIT_SETTINGS_H

#include "audit_command.h"
#include "capture_reader.h"

typedef struct {
    DffAddress short_address;
    DffAddress eui64;
} AuditAlias;

typedef struct {
    enum {
        CHOOSE_NONE,
        CHOOSE_STREAM,
        CHOOSE_PACKET,
    } by;
    guint32 number;            /* the stream, or the sequence number */
    DffAddress originators[2]; /* eight pairs of digits may be an EUI-64 or an IPv6 address */
} JourneyChoice;

typedef struct {
    const char *const *paths; /* borrowed from the options */
    CaptureSettings capture;
    GByteArray *keys;
    GArray *aliases; /* of AuditAlias */
    gint64 hold_time;
    bool complete;
    bool strict;
    JourneyChoice choice;
    bool sample_journeys; /* keep some, hop by hop, to be drawn */
} AuditSettings;

AuditSettings *audit_settings_new(const AuditOptions *options, GError **error);
void audit_settings_free(AuditSettings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AuditSettings, audit_settings_free)

bool journey_is_chosen(const JourneyChoice *choice, const Journey *journey);

#endif
