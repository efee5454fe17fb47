/* Findings and witnesses in words. */
#ifndef WORDS_H
#define WORDS_H

#include "analysis/notation.h"
#include "compare/findings.h"
#include "compare/witness.h"

text heading_text(const names *n, const finding *f);
text finding_text(const names *n, const pair *p, const finding *f);
text example_text(const names *n, const witness *w);

#endif
