/* What a description's values, conditions and stores mean, over words of functions. */
#ifndef WIRES_H
#define WIRES_H

#include "engine/logic.h"
#include "model/word.h"

/* A gate is proved by calling it for every value of its register. */
enum { WIDEST_GATE = 12 };

typedef struct wires {
    const bankmap_spec *spec;
    word stored[BANKMAP_MAX_REGISTERS];
    word signals[BM_SIGNALS]; /* the registers as the gate shows them, and the buses */
    word image_lines;
} wires;

/* The name of a hook that cannot be put as functions, or NULL. */
const char *opaque_hook(const bankmap_spec *spec);

/* Derives the signals after `stored` has changed. */
void wires_settle(wires *w);
word wires_value(const wires *w, const bankmap_value *value);
bdd wires_hold(const wires *w, const bankmap_condition *condition);
/* Makes the stores among a set of decoders, whose addresses are taken to match. */
void wires_store(wires *w, uint64_t decoders);
/* `picks` are what a reset hook gives. */
void wires_reset(wires *w, const word *picks);

bdd decoded_by(const bankmap_decoder *decoder, const word *address);
/* A word with one value for each value of `index`. The last stands for all that follow. */
word looked_up(const word *index, const uint32_t *values, size_t count);

#endif
