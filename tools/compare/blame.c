#include "compare/blame.h"

enum { BANK_WRITES, OTHER_WRITES_OF_A, IGNORED_BY_A, FROM_OUTSIDE, RANKS };

/* A site that is still in doubt. */
typedef struct watch {
    const site *at;
    bdd harm;
    bdd doomed; /* the states from which the admitted inputs can cause it */
    bdd states; /* those looked at so far */
} watch;

typedef struct court {
    model *m;
    watch *watches;
    size_t count;
    inputs admitted, trial;
} court;

static uint32_t rank_of(const move *made)
{
    if (made->kind == STEP_RESET || made->kind == STEP_SNOOP) {
        return FROM_OUTSIDE;
    }
    if (made->decoders[SIDE_A] == 0) {
        return IGNORED_BY_A;
    }
    return made->decoders[SIDE_B] == 0 || made->sets_a_mode ? OTHER_WRITES_OF_A : BANK_WRITES;
}

/* The inputs of a move that do harm, or doom, from some of the states. */
static bdd guilty(const court *c, const watch *w, size_t index, bdd states)
{
    const model *m = c->m;
    const bdd options = bdd_without(c->trial.of[index], c->admitted.of[index]);
    if (options == NEVER || !is_moved_by(w->at->cone, index)) {
        return NEVER;
    }
    return bdd_or(
        inputs_between(m, w->at->cone, index, options, bdd_without(states, w->harm), w->harm),
        w->doomed != NEVER ? inputs_between(m, w->at->cone, index, options, states, w->doomed)
                           : NEVER);
}

/* Returns whether it found any. */
static bool convict(court *c)
{
    bool found = false;
    for (size_t i = 0; i < c->m->move_count; i++) {
        for (watch *w = c->watches; w != c->watches + c->count; w++) {
            const bdd blamed = guilty(c, w, i, w->states);
            c->trial.of[i] = bdd_without(c->trial.of[i], blamed);
            found = found || blamed != NEVER;
        }
    }
    return found;
}

/* Whether the inputs on trial can still do harm. Finds the doomed states where they can. */
static bool is_at_risk(court *c)
{
    bool found = false;
    for (watch *w = c->watches; w != c->watches + c->count; w++) {
        const cone *in = w->at->cone;
        const bdd reached = reach(c->m, w->at->cone, &c->trial);
        if (!bdd_meets(reached, w->harm) ||
            !bdd_meets(step_on(c->m, in, &c->trial, bdd_without(reached, w->harm)), w->harm)) {
            continue;
        }
        found = true;
        bdd more = bdd_without(step_back(c->m, in, &c->admitted, w->harm), w->harm);
        for (w->doomed = NEVER; (more = bdd_without(bdd_and(more, reached), w->doomed)) != NEVER;) {
            w->doomed = bdd_or(w->doomed, more);
            more = step_back(c->m, in, &c->admitted, more);
        }
    }
    return found && !bdd_is_full();
}

static void start_from_admitted(court *c)
{
    for (watch *w = c->watches; w != c->watches + c->count; w++) {
        w->states = reach(c->m, w->at->cone, &c->admitted);
    }
}

static void try_rank(court *c)
{
    start_from_admitted(c);
    convict(c);
    while (is_at_risk(c)) {
        start_from_admitted(c);
        while (!convict(c) && !bdd_is_full()) {
            for (watch *w = c->watches; w != c->watches + c->count; w++) {
                w->states = bdd_or(w->states, step_on(c->m, w->at->cone, &c->trial, w->states));
            }
        }
    }
    c->admitted = c->trial;
}

void take_out_blamed(const pair *p, bdd sizes, inputs *allowed)
{
    court c = {.m = p->m, .watches = bdd_allocate(p->site_count, sizeof(watch))};
    EACH_SITE (p) {
        const bdd harm = is_switched(at) ? bdd_and(at->effects[OTHER_BYTES], sizes) : NEVER;
        if (harm != NEVER && bdd_meets(harm, reach(p->m, at->cone, allowed))) {
            c.watches[c.count++] = (watch){.at = at, .harm = harm};
        }
    }
    for (uint32_t rank = 0; rank < RANKS; rank++) {
        for (size_t i = 0; i < p->m->move_count; i++) {
            c.trial.of[i] = rank_of(&p->m->moves[i]) == rank ? allowed->of[i] : c.trial.of[i];
        }
        for (watch *w = c.watches; w != c.watches + c.count; w++) {
            w->doomed = NEVER;
        }
        try_rank(&c);
    }
    *allowed = c.admitted;
}
