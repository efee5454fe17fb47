/* The exported header's memories: where a rule leads in one, and the helpers that guard its end. */
#ifndef C_MEMORIES_H
#define C_MEMORIES_H

#include "export/c_terms.h"

/* Where a memory starts in the RAM that the caller gives. */
uint32_t ram_start(const bankmap_spec *spec, size_t memory);
/* Whether a rule's offset can lie past the memory's end, or past the image's. */
bool can_miss(const c_export *e, const bankmap_rule *rule);

/* The offset in the memory of the window's byte `at`, or of its first, after wrapping. */
text offset_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule,
                 bool has_at);
/* The address of the page that a read rule shows, and of one that shows the open bus. */
text page_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule);
text open_term(const c_export *e);
/* The statement that a write rule makes. */
text store_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule);

/* Prints the blank page, and the functions that these terms call. */
void print_memory_helpers(const c_export *e);

#endif
