#ifndef BM_ROUTES_H
#define BM_ROUTES_H

#include "engine/instance.h"

/* Works out where each route's banks are in the host's memory. Needed again when a memory gets its
 * own cells, or a chip stops or starts showing its array. */
void bm_aim_routes(bankmap *mapper);

#endif
