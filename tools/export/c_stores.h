/* The exported header's writes that reach memory. */
#ifndef C_STORES_H
#define C_STORES_H

#include "export/c_terms.h"

bool has_stores(const c_export *e);
/* Prints NAME_store, and a function for each window or row that it calls. */
void print_stores(c_export *e);

#endif
