/* A comparison as one self-contained web page. */
#ifndef HTML_H
#define HTML_H

#include "text/report.h"

void write_html(FILE *to, const json_t *report);

#endif
