/* Both mappers on the real engine, set up as `bankmap replay` would, with the steps taken so far.
 */
#ifndef TRIAL_H
#define TRIAL_H

#include "common/rig.h"
#include "compare/search.h"

typedef struct trial {
    const search *search;
    rig rigs[SIDES];
    size_t size;
    path taken;
    uint32_t read_first, read_last; /* where a stored byte may be read back */
} trial;

/* Powers both on, with memories as new. */
void trial_begin(trial *t, size_t size);
void trial_end(trial *t);
void trial_step(trial *t, step next);
void trial_path(trial *t, const path *steps);
bool trial_differs(trial *t, uint32_t location);
/* Ends the steps with a read that expects A's value. Returns whether B gives another. */
bool trial_conclude(trial *t, uint32_t location);

/* Ends a trial with steps that pass on A and fail on B. */
bool prove(trial *t, const suspect *s);
/* The part of that for differences that show only after a write to RAM or flash. */
bool prove_by_storing(trial *t, const suspect *s, const path *way);

#endif
