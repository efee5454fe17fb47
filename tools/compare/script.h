/* Writes a trace by steering the model: the shortest way from where it stands to a goal. */
#ifndef SCRIPT_H
#define SCRIPT_H

#include "compare/pair.h"
#include "compare/witness.h"

typedef struct script {
    const pair *p;
    witness *w;
    bool *values; /* by variable: the state after the steps so far */
    bdd sizes;    /* one, once a goal has been reached */
    /* Of the last goal that was reached: */
    const site *at;
    bdd rest; /* the places and data that meet it now */
} script;

/* From power-on, with the witness's choice of undefined values. */
script begin_script(const pair *p, witness *w, bdd sizes);
void add_step(script *s, step made);
/* `goals` are by site. False if none can be reached. */
bool steer(script *s, const bdd *goals, const inputs *allowed);
/* Where a function of a site holds in the present state, at the script's size. */
bdd as_it_stands(const script *s, const site *at, bdd f);
/* The address in a set that a program would use, to which the set is then narrowed. */
uint16_t usual_address(const word *address, bankmap_space space, bdd *set);

#endif
