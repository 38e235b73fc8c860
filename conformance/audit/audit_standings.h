/* Standings, and how much the sniffer heard, in words for every format. */
#ifndef AUDIT_STANDINGS_H
#define AUDIT_STANDINGS_H

#include "audit_words.h"

/* "1 faulty, 23 sound, 1 unheard". */
Phrase standings_count(const Audit *audit);
Phrase sniffer_hearing(const Audit *audit);
/* "0x0005 is faulty", or how many are; empty if nobody is accused. */
Phrase standings_accusation(const Audit *audit);
/* The id of the one that a faulty router breaks most plainly; NULL for any other router. */
const char *router_requirement(const Audit *audit, const AuditRouter *router);
/* Of RouterId: the accused, and then those that look bad on too little evidence. */
GArray *audit_doubted_routers(const Audit *audit);
/* Its evidence, and a filter that shows the first instance. */
void print_standing(const Audit *audit, const AuditRouter *router, GString *out);

#endif
