/* What a person would call one difference. */
#ifndef FINDINGS_H
#define FINDINGS_H

#include "compare/pair.h"

/* In the order in which they are likely to matter. */
typedef enum group { RESET_STATE, WINDOWS, DECODED_WRITES, IGNORED_WRITES, IMAGE_SIZE } group;

/* What has the same key is one finding. */
typedef struct finding_key {
    uint32_t group, effect, space;
    shape shapes[SIDES];
    /* Where an input is the cause: */
    uint32_t has_input, kind;
    uint32_t decoded;           /* the sides that decode it, as a set */
    uint32_t rules;             /* tells apart the values that pick other rules */
    char transfers[SIDES][128]; /* what each side latches */
} finding_key;

typedef struct finding {
    finding_key key;
    bool is_addition;
    inputs allowed; /* on the way to it */
    inputs cause;
    bdd *goals;         /* by site: the states, places and sizes that show it */
    bdd places, sizes;  /* of all those */
    bdd accesses;       /* the addresses and data of the cause */
    uint32_t from_size; /* the smallest image that shows it */
    struct finding *next;
} finding;

/* Returns what breaks software, and what only adds, in order of weight. `safe` gets the inputs that
 * no finding blames for a break. */
finding *find_differences(const pair *p, inputs *safe);

#endif
