/* A trace that passes on A and fails on B, as the real engine has shown. */
#ifndef WITNESS_H
#define WITNESS_H

#include "model/model.h"
#include "trace/rig.h"

enum { MOST_STEPS = 1000 };

typedef struct witness {
    uint32_t size;
    bool has_undefined; /* else undefined registers get the engine's usual noise */
    uint32_t undefined;
    size_t count;
    step steps[MOST_STEPS + 1];
    /* Of its last read. */
    uint8_t values[SIDES];
    text sources[SIDES];
    bankmap_location shown[SIDES];
    bool is_image[SIDES]; /* it gave the image's byte from there */
} witness;

bankmap_setup setup_of(const witness *w);
/* Runs the steps on fresh rigs, which the caller stops. */
void run_steps(const witness *w, const bankmap_spec *const specs[SIDES], rig rigs[SIDES]);
/* Adds a read that differs, at the first of these addresses from `from` on that gives one, and that
 * makes a trace unlike those in `taken`. */
bool end_with_read(witness *w, const bankmap_spec *const specs[SIDES], bankmap_space space,
                   const address_set *addresses, uint32_t from, const json_t *taken);
/* The lines of the trace. */
json_t *witness_json(const witness *w);

#endif
