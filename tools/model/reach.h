/* Which states the moves reach. A question is asked within its cone: the state variables that it
 * reads, and all that can flow into those. The others are left out. */
#ifndef REACH_H
#define REACH_H

#include "model/model.h"

typedef struct cone cone;

/* Of all that these functions read. */
cone *cone_of(model *m, const bdd *functions, size_t count);
bool is_in_cone(const cone *c, uint32_t variable);
bdd cone_variables(const cone *c);
/* Whether a move can change anything in it. */
bool is_moved_by(const cone *c, size_t move_index);
/* Drops what a set says of other state variables. */
bdd within(const cone *c, bdd states);

/* All that these inputs reach from power-on. */
bdd reach(model *m, cone *c, const inputs *allowed);
bdd reach_from(const model *m, const cone *c, const inputs *allowed, bdd states);
/* One move on, or one move back. Whatever else a set says of the size or the place is kept. */
bdd step_on(const model *m, const cone *c, const inputs *allowed, bdd states);
bdd step_back(const model *m, const cone *c, const inputs *allowed, bdd states);
/* Those of the `options` of a move that lead from one set into another. */
bdd inputs_between(const model *m, const cone *c, size_t move_index, bdd options, bdd from, bdd to);

/* The values that the tested bits can take together. It holds in every reachable state. */
bdd reachable_modes(model *m, cone *c);
/* Whether some reachable state, at some size, is in the set. */
bool can_be(model *m, bdd set);

#endif
