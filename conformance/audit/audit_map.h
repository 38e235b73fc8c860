/* The topology that the frames show, as inline SVG for audit_page.css and audit_page.js. */
#ifndef AUDIT_MAP_H
#define AUDIT_MAP_H

#include "audit_model.h"

enum {
    MAP_MAX_ROUTERS = 2000,
    MAP_MAX_LINES = 10000,
};

/* `shown` is of RouterId: those to be drawn. */
void audit_map(const Audit *audit, const GArray *shown, GString *out);

/* The style class for a link's failure rate. */
const char *link_grade(const AuditLink *link);

#endif
