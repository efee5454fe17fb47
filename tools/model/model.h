/* One mapper, or two on one bus, as Boolean functions: their states, and the moves between them. */
#ifndef MODEL_H
#define MODEL_H

#include "analysis/address_set.h"
#include "model/sizes.h"
#include "model/wires.h"
#include "trace/trace.h"

enum { MOST_MOVES = 512 };

/* Accesses of one kind that the same decoders answer, or the reset. */
typedef struct move {
    step_kind kind;
    uint64_t decoders[SIDES]; /* the stores among them */
    substitution next;        /* each state variable's new value */
    bool sets_a_mode;         /* it changes what other stores do */
} move;

/* Some of the accesses: for each move, a set of addresses and data. */
typedef struct inputs {
    bdd of[MOST_MOVES];
} inputs;

typedef struct memory_words {
    word size, last, wrap_mask;
} memory_words;

typedef struct model {
    const bankmap_spec *specs[SIDES];
    side sides; /* how many there are */
    size_list sizes;
    variables v;
    word image_size, image_lines;
    memory_words memories[SIDES][BANKMAP_MAX_MEMORIES];
    /* Sets of variables. `looks` is the size and the place, `scratch` every next value. */
    bdd state, buses, looks, scratch;
    bool *is_state; /* by variable */
    bdd start;      /* the states at power-on */
    move moves[MOST_MOVES];
    size_t move_count;
    inputs all;
    struct cone *cones;
} model;

/* `b` may be NULL. With `size` 0 it covers every image size. There is one model at a time. */
model *model_begin(const bankmap_spec *a, const bankmap_spec *b, uint32_t size);
void model_end(void);

/* One mapper's wires in the present state. With `blurs`, each undefined bit takes any value: that
 * of its variable in `scratch`. */
wires wires_of(const model *m, side s, const word *address, bool blurs);
/* Where something depends on undefined bits, given it from plain wires and from blurred ones. */
bdd doubt_of(const model *m, bdd plain, bdd blurred);

bdd sizes_up_to(const model *m, uint32_t size);
/* The values that a word of variables takes in a set which depends on no others. */
void list_values(const model *m, const word *w, bdd set, address_set *values);

/* Splits a set of addresses by the decoders that answer there. */
typedef struct address_class {
    bdd where;
    uint64_t decoders[SIDES];
} address_class;

size_t split_by_decoders(const model *m, const word *address, const uint64_t decoders[SIDES],
                         address_class classes[MOST_MOVES]);

#endif
