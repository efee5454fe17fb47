/* Merges the suspects that a person would call one difference. */
#ifndef FINDINGS_H
#define FINDINGS_H

#include "compare/search.h"
#include "compare/shape.h"

/* In the order in which they are likely to matter. */
typedef enum group {
    RESET_STATE,
    WINDOWS,
    DECODED_WRITES,
    IGNORED_WRITES,
    IMAGE_SIZE,
    GROUPS
} group;

typedef struct finding_key {
    uint32_t group, cause, effect;
    uint32_t decoded;    /* the sides that decode the write */
    uint32_t first_size; /* 0 for any usual size */
    uint32_t site_space, write_space;
    shape shapes[SIDES];
    char transfers[SIDES][128]; /* what each side latches */
} finding_key;

enum { MOST_CANDIDATES = 12 };

typedef struct finding {
    finding_key key;
    address_set sites, writes;
    size_set sizes;
    bool breaks; /* software written for A can depend on it */
    size_t candidate_count;
    const suspect *candidates[MOST_CANDIDATES]; /* the best example first */
} finding;

/* In order of weight. The result is from malloc. */
finding *merge_suspects(const search *s, size_t *count);

#endif
