/* The state of a search for one finding's trace, and its basic moves. */
#ifndef HUNT_H
#define HUNT_H

#include "compare/findings.h"
#include "compare/script.h"

typedef struct hunt {
    const pair *p;
    const finding *f;
    const json_t *taken;
    script s;
    bdd *goals; /* by site */
    uint8_t marker;
    /* What the finding's own access reaches. */
    const site *at;
    uint16_t address;
    bdd cells[SIDES]; /* of RAM, over the variables for cells */
} hunt;

bool read_at(hunt *h, bankmap_space space, bdd places);
/* By the finding's own inputs, if they will do. */
bool go_to_goals(hunt *h);
/* At the goal that was just reached, with this value or the nearest that it allows. */
void write_there(hunt *h, uint8_t value);

#endif
