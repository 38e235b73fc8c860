/* audit_page.css and audit_page.js, which the build turns into strings. */
#ifndef AUDIT_PAGE_H
#define AUDIT_PAGE_H

extern const unsigned char audit_page_css[];
extern const unsigned char audit_page_js[];

#endif
