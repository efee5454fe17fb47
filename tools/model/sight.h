/* Where an access at the place lands, as functions of the state, the place and the size. */
#ifndef SIGHT_H
#define SIGHT_H

#include "model/reach.h"

typedef enum sight_part {
    IS_IMAGE, /* a read gives the image's byte at the offset, unless that was overwritten */
    IS_RAM,
    IS_FLASH,
    IS_OPEN,
    IS_PAST_END,     /* the bank lies past the image's end, wherever it then wraps to */
    IS_KEPT,         /* battery RAM, or a protected sector */
    RANK,            /* which of the mapper's RAMs */
    BYTE = RANK + 2, /* what a read gives otherwise, or at first */
    OFFSET = BYTE + 8,
    SIGHT_PARTS = OFFSET + WORD_BITS
} sight_part;

typedef struct sight {
    bdd is[SIGHT_PARTS];
    bdd doubt[SIGHT_PARTS]; /* where undefined bits decide that part */
} sight;

/* An access to addresses that lie in one place of a window, or in none, and under the same
 * decoders. */
typedef struct spot {
    bankmap_direction direction;
    const bankmap_window *window;
    uint32_t start;
    uint64_t decoders;
} spot;

/* The decoders that can change where an access lands. */
uint64_t covering(const bankmap_spec *spec, bankmap_space space, bankmap_direction direction);
/* Host devices count as empty sockets. A write's sight may depend on the data. */
sight look(const model *m, side s, spot at);
cone *cone_of_sights(model *m, const sight *sights, size_t count);
bdd in_place(const model *m, const bankmap_window *window, size_t place);
/* Where a register or a device keeps a write from the window, at the places in `among`. */
bdd is_blocked(const wires *w, bdd among);
/* Where a window's rule is the first that holds. */
bdd rule_applies(const wires *w, const bankmap_window *window, bankmap_direction direction,
                 size_t rule);
/* How many RAMs come before this one. */
uint32_t ram_rank(const bankmap_spec *spec, size_t memory);
/* Where undefined bits decide nothing that it shows. */
bdd is_certain(const sight *seen);
word offset_of(const sight *seen);
word cell_of(const sight *seen, cell_kind kind);
/* Where the variables for a cell name this one. */
bdd names_cell(const model *m, side s, const sight *seen, cell_kind kind);

#endif
