/* Picks the states worth visiting first when there are too many for all: those in which a register
 * bit or a condition takes a new value, then those in which a pair of them does. */
#ifndef NOVELTY_H
#define NOVELTY_H

#include "compare/cone.h"

typedef enum novelty_tier { NEW_FEATURE, NEW_PAIR, NOTHING_NEW } novelty_tier;

enum { MOST_FEATURES = 4096, MOST_PAIRED = 256 };

/* Zero it, and set `cone`. */
typedef struct novelty {
    const cone *cone;
    bool has_tests;
    size_t test_count[SIDES];
    bankmap_test tests[SIDES][MOST_FEATURES / 16];
    uint64_t seen[2][MOST_FEATURES / 64]; /* by value */
    uint64_t seen_with[MOST_PAIRED][2][2]
                      [MOST_PAIRED / 64]; /* by feature, its value, the other's */
} novelty;

novelty_tier note_state(novelty *n, const bm_registers registers[SIDES]);

#endif
