/* Divides the inputs into those that are safe together, and those that are to blame.
 *
 * They are admitted in order of trust: bank writes that both decode, A's other writes, the writes
 * that A ignores, and the reset. An input is blamed if it parts the two, or leaves them so that
 * inputs which were admitted before it can. So a write that only changes a mode takes the blame
 * from the ordinary writes after it. Within one rank, those that need the fewest steps go first. */
#ifndef BLAME_H
#define BLAME_H

#include "compare/pair.h"

/* Takes out of `allowed` what makes reads at the switched sites differ at these sizes. */
void take_out_blamed(const pair *p, bdd sizes, inputs *allowed);

#endif
