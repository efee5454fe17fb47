#ifndef MARKUP_H
#define MARKUP_H

#include "text/report.h"

/* As fprintf, with every %s escaped for HTML. It knows only %s and %u. */
void markup(FILE *to, const char *format, ...) BM_PRINTF(2, 3);

#endif
