/* Rules that can never fire, and banks that no sequence of accesses reaches. */
#ifndef DEAD_PARTS_H
#define DEAD_PARTS_H

#include "model/model.h"

void find_dead_parts(json_t *findings, model *m);

#endif
