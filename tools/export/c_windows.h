/* The exported header's page table, and the functions that keep it. */
#ifndef C_WINDOWS_H
#define C_WINDOWS_H

#include "export/c_terms.h"

/* Chooses the page size, and finds the rows of windows. */
void plan_windows(c_export *e, name_pool *functions);

/* Prints NAME_update and all that it calls. */
void print_mapping(c_export *e);
/* Prints the calls that follow a change of a register. */
void print_remapping(c_export *e, size_t depth, size_t reg);
/* Those calls as text, to tell whether the registers of a row can share them. */
text remapping_text(const c_export *e, size_t reg);

#endif
