/* Each difference in a report as a trace file. */
#ifndef WITNESS_FILES_H
#define WITNESS_FILES_H

#include "text/report.h"

/* Files are numbered as the differences are, after the mapper's position if there are several. */
bool write_witnesses(const char *folder, const json_t *comparisons, bankmap_error *error);

#endif
