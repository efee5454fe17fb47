/* RAM is alike if the cells that one access reaches on both match one to one, in whatever order. */
#ifndef CELLS_H
#define CELLS_H

#include "compare/pair.h"

/* Fills in the pair's sets of cells, and whether each side's flash can be sent a command. */
void match_cells(pair *p);

#endif
