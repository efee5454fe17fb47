/* One guard for all programs: no output replaces a file that the run reads, or another output,
 * under whatever name or link. Note the inputs first, then claim the outputs. */
#ifndef GUARD_H
#define GUARD_H

#include "text/text.h"

void note_input(FILE *file);
void note_input_at(const char *path);

/* `role` is the option that asks for it, such as "--html". With NULL for a path it succeeds. */
bool claim_output(const char *path, const char *role, bankmap_error *error);
FILE *open_output(const char *path, const char *role, bankmap_error *error);
bool close_output(FILE *file, const char *path, bankmap_error *error);

#endif
