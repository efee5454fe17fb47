/* A comparison as one self-contained web page. */
#ifndef HTML_H
#define HTML_H

#include "common/report.h"

void write_html(FILE *to, const json_t *report);

/* Between html.c and html_map.c */

/* As fprintf, with every %s escaped. It knows only %s and %u. */
void markup(FILE *to, const char *format, ...) BM_PRINTF(2, 3);
/* `differences` may be NULL. */
void write_map(FILE *to, const json_t *profile, const json_t *differences);

#endif
