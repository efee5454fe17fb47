/* One mapper described for people: its address map, its parts and its facts. */
#ifndef PROFILE_H
#define PROFILE_H

#include "text/report.h"

json_t *profile_of(const bankmap_spec *spec);

/* The window that answers at an address, or NULL, and the start of its place there. */
const bankmap_window *window_at(const bankmap_spec *spec, bankmap_direction direction,
                                uint32_t address, uint32_t *start);

#endif
