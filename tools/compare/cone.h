/* A cone is a set of sites with all the registers that can ever affect them. Cones are searched
 * apart, so four independent banks cost four times one and not its fourth power. */
#ifndef CONE_H
#define CONE_H

#include "common/trace.h"
#include "compare/judge.h"

#define RESET_LINE UINT32_MAX /* in place of a trigger */

typedef struct move {
    uint32_t trigger;
    uint8_t data;
} move;

/* A state's key is its registers, and this follows it. State 0 is power-on. */
typedef struct state {
    uint32_t parent, move, depth;
    uint32_t detour;  /* the last move on the way here that A ignores, or the reset line */
    uint32_t verdict; /* the judgements of the cone's sites, as an index of the distinct ones */
    uint32_t moves_tried;
} state;

typedef struct cone {
    const pair *pair;
    uint32_t registers[SIDES];
    size_set sizes; /* those that start with the same registers */
    size_t first_size;
    site *sites;
    size_t site_count;
    partition triggers;
    move *moves; /* the writes that A decodes come first */
    uint32_t move_count, decoded_count;
    bm_registers power_on[SIDES];
    table states;
} cone;

enum { MOST_STATE_WORDS = 2 * SIDES * BANKMAP_MAX_REGISTERS, MOST_STEPS = 256 };

typedef struct path {
    step steps[MOST_STEPS];
    size_t count;
} path;

/* `sites` is by direction. The result is from malloc. */
cone *find_cones(const pair *p, const partition sites[2], size_t *count);
void cone_free(cone *c);

void pack_state(const cone *c, const bm_registers registers[SIDES], uint32_t *key);
void unpack_state(const cone *c, uint32_t index, bm_registers registers[SIDES]);
void make_move(const cone *c, const move *m, const bm_registers before[SIDES],
               bm_registers after[SIDES]);

void add_step(path *to, step next);
void add_move(path *to, const cone *c, uint32_t index);
/* Adds the steps from power-on to a state. */
void add_way_to(path *to, const cone *c, uint32_t index);

static inline state *state_at(const cone *c, uint32_t index)
{
    return (state *)((uint8_t *)table_at(&c->states, index) + c->states.key_size);
}

#endif
