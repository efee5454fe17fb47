/* Walks the states of every cone from power-on, and blames each difference on the write that turned
 * agreement into it. Writes that A decodes go first, so that what they alone can do is told apart
 * from what needs a reset or a write that A ignores. */
#ifndef SEARCH_H
#define SEARCH_H

#include "compare/cone.h"

#define NO_MOVE UINT32_MAX

typedef enum cause { AT_POWER_ON, BY_WRITE, BY_RESET } cause;

typedef struct suspect_key {
    uint32_t cone, site, effect, cause, trigger;
} suspect_key;

typedef struct suspect {
    suspect_key key;
    bool needs_detour;
    size_set sizes;
    /* The shortest example: a state, and one more move unless that is NO_MOVE. */
    uint32_t state, move, depth, size, rank;
} suspect;

typedef struct search {
    pair *pair;
    partition sites[2]; /* by direction */
    cone *cones;
    size_t cone_count;
    table suspects;
    /* Coverage */
    uint64_t states_seen, states_expanded;
    bool is_complete;   /* every reachable state had every move */
    bool has_every_bit; /* at least the states that first show each register bit did */
} search;

void run_search(search *s, const bankmap_spec *a, const bankmap_spec *b, uint32_t size);
void search_free(search *s);

static inline const site *site_at(const search *s, const suspect *at)
{
    return &s->cones[at->key.cone].sites[at->key.site];
}

#endif
