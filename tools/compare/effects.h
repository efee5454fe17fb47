/* What it means for the two to differ. */
#ifndef EFFECTS_H
#define EFFECTS_H

#include "compare/pair.h"

/* Fills in a site's effects, once the pair's cells are matched. */
void judge(const pair *p, site *at);

#endif
