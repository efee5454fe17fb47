/* Differences, examples and coverage in plain words. */
#ifndef WORDS_H
#define WORDS_H

#include "compare/findings.h"
#include "compare/trial.h"

typedef struct names {
    text of[SIDES];
} names;

/* Tells two descriptions of the same name apart. */
names names_of(const bankmap_spec *a, const bankmap_spec *b);
text heading_text(const names *n, group g);
text finding_text(const names *n, const pair *p, const finding *f);
/* Of a trial that has just concluded. */
text example_text(const names *n, trial *t);
text coverage_text(const search *s);

#endif
