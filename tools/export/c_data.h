#ifndef C_DATA_H
#define C_DATA_H

#include <bankmap/spec.h>

/* Prints a C file that defines the spec as the constant `bankmap_spec_NAME`. */
void print_c_data(const bankmap_spec *spec);

#endif
