/* Two mappers on one bus, and the sites at which they are compared. */
#ifndef PAIR_H
#define PAIR_H

#include "compare/shape.h"

typedef enum effect {
    OTHER_BYTES,
    UNDEFINED_ON_B,
    PAST_END,
    STORE_LOST,
    STORE_ADDED,
    STORE_MOVED,
    OTHER_CHIP,
    /* Software for A has nothing to rely on in these. */
    FILLS_OPEN_BUS,
    UNDEFINED_ON_A,
    FLASH_ADDED,
    EFFECTS
} effect;

/* Addresses that lie in the same windows and under the same decoders. */
typedef struct site {
    bankmap_direction direction;
    bankmap_space space;
    bdd where;
    spot spots[SIDES];
    sight seen[SIDES];
    sight under[SIDES]; /* for a write: what the windows there show */
    shape shapes[SIDES];
    substitution cells; /* puts the cells that it reaches for their variables */
    cone *cone;
    bdd effects[EFFECTS];
    bdd differs; /* a read can give other bytes, with the undefined bits as they happen to be */
} site;

typedef struct pair {
    model *m;
    bdd addressable; /* the sizes that A can hold */
    site *sites;     /* from 4000h on, since those make the best examples */
    size_t site_count;
    /* Sets of RAM cells, by direction. */
    bdd reached[2][SIDES];
    bdd clashing[2]; /* pairs that the other direction matches otherwise */
    bdd shared;      /* B's cells that are read in place of A's RAM or of the same ROM */
    bool takes_commands[SIDES];
} pair;

#define EACH_SITE(p) for (site *at = (p)->sites; at != (p)->sites + (p)->site_count; at++)

void find_sites(pair *p);
/* Up to where both keep their windows, from a multiple of 256. */
uint32_t stretch_end(const pair *p, uint32_t first);
/* The site of a stretch, as if no decoder answered there. */
site bare_site(const pair *p, bankmap_direction direction, uint32_t first, uint32_t end);

/* Where both have the same kind of thing, so that a difference is a write's doing. */
static inline bool is_switched(const site *at)
{
    const shape *shapes = at->shapes;
    return at->direction == BANKMAP_READ && shapes[SIDE_A].kind == shapes[SIDE_B].kind &&
           (shapes[SIDE_A].kind != SHAPE_MIRROR || shapes[SIDE_A].detail == shapes[SIDE_B].detail);
}

#endif
