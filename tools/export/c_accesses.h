/* The exported header's four bus functions. */
#ifndef C_ACCESSES_H
#define C_ACCESSES_H

#include "export/c_terms.h"

void print_accesses(c_export *e);

#endif
