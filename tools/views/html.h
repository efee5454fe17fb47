/* A comparison as one self-contained web page. */
#ifndef HTML_H
#define HTML_H

#include "common/report.h"

void write_html(FILE *to, const json_t *report);

#endif
