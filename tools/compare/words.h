/* Findings and witnesses in words. */
#ifndef WORDS_H
#define WORDS_H

#include "compare/findings.h"
#include "compare/witness.h"

typedef struct names {
    text of[SIDES];
} names;

names names_of(const bankmap_spec *a, const bankmap_spec *b);
text heading_text(const names *n, const finding *f);
text finding_text(const names *n, const pair *p, const finding *f);
text example_text(const names *n, const witness *w);

/* Each lists a set that may depend on the buses or on the place, but on nothing else. */
address_set places_in(const model *m, bdd places);
address_set addresses_in(const model *m, bdd accesses);
address_set values_in(const model *m, bdd accesses);
/* Takes out of a set of accesses the addresses that have the same values as its first. Those with
 * every value come first. */
bdd take_alike(const model *m, bdd *accesses, bdd *values);

#endif
