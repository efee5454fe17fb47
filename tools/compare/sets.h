/* From sets in the model to lists of addresses and values. */
#ifndef SETS_H
#define SETS_H

#include "analysis/address_set.h"
#include "model/model.h"

/* Each lists a set that may depend on the buses or on the place, but on nothing else. */
address_set places_in(const model *m, bdd places);
address_set addresses_in(const model *m, bdd accesses);
address_set values_in(const model *m, bdd accesses);
/* Takes out of a set of accesses the addresses that have the same values as its first. Those with
 * every value come first. */
bdd take_alike(const model *m, bdd *accesses, bdd *values);

#endif
