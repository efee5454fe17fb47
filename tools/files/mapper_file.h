/* A mapper as a command line names it: a built-in, a file or a pipe. */
#ifndef MAPPER_FILE_H
#define MAPPER_FILE_H

#include "loader/source.h"

/* Each name is read once, since it may be a pipe, and the results last until the program ends.
 * Every file that the description is made of counts as an input. */
const bankmap_spec *load_mapper(const char *name, bankmap_error *error);
/* The text of a mapper that load_mapper returned. */
const bm_source *source_of(const bankmap_spec *spec);

#endif
