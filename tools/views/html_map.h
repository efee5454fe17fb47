/* One mapper's 64 KB as an SVG column, with its registers and differences in lanes beside it. */
#ifndef HTML_MAP_H
#define HTML_MAP_H

#include "text/report.h"

/* `differences` may be NULL. */
void write_map(FILE *to, const json_t *profile, const json_t *differences);

#endif
