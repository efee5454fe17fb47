/* What software must keep to, so that it runs on both. */
#ifndef RECIPE_H
#define RECIPE_H

#include "compare/findings.h"

/* An array of sentences. */
json_t *recipe_of(const pair *p, const finding *findings, const inputs *safe);

#endif
