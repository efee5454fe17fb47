/* Where one address leads, in the present state. */
#ifndef BM_RESOLVE_H
#define BM_RESOLVE_H

#include "engine/instance.h"

/* Where an access lands when no decoder takes it. */
typedef struct bm_target {
    const bankmap_rule *rule; /* NULL for open bus */
    uint32_t offset;          /* BM_OUTSIDE in a gap of a ROM */
    uint32_t run;             /* how many bytes follow on in order, this one included */
    uint8_t lane;             /* BANKMAP_NONE outside all windows */
} bm_target;

bm_target bm_resolve(const bankmap *mapper, bankmap_direction direction, uint16_t address);
/* From an address outside all windows, to the next window or the page's end. */
static inline uint32_t bm_unmapped_run(const bankmap *mapper, bankmap_direction direction,
                                       uint32_t address)
{
    const uint32_t offset = address % BM_PAGE_SIZE;
    uint32_t later = mapper->circuit.mapped[bankmap_page_at(direction, address)] &
                     ~bm_ones(offset / BM_BLOCK_SIZE);
    return (later != 0 ? (uint32_t)bm_take_lowest32(&later) * BM_BLOCK_SIZE : BM_PAGE_SIZE) -
           offset;
}

static inline uint64_t bm_in_range(const bankmap *mapper, uint64_t candidates, uint32_t address)
{
    for (uint64_t rest = candidates & mapper->circuit.inexact; rest != 0;) {
        const size_t index = bm_take_lowest(&rest);
        const bankmap_decoder *decoder = &mapper->spec->decoders[index];
        candidates ^= (uint64_t)(address < decoder->first || address > decoder->last) << index;
    }
    return candidates;
}

/* The decoders that answer at an address, whatever their conditions. */
static inline uint64_t bm_decoders_at(const bankmap *mapper, bankmap_space space,
                                      bankmap_direction direction, uint16_t address)
{
    return bm_in_range(mapper, bm_candidates(&mapper->circuit, space, direction, address), address);
}

/* Those of some decoders that put a byte on the bus: registers and devices. */
static inline uint64_t bm_answering(const bankmap *mapper, uint64_t decoders)
{
    return decoders & ~(mapper->circuit.stores | mapper->circuit.hooks);
}

/* Whether register bits that were never set choose what a lane shows. */
bool bm_is_undefined(const bankmap *mapper, size_t lane);
/* Whether a memory, or with BANKMAP_NONE the open bus, may now be reached by pointer. */
bool bm_allows_pointers(const bankmap *mapper, bankmap_direction direction, uint8_t memory);

/* Such a lane traps, until the host has been warned. */
static inline bool bm_owes_warning(const bankmap *mapper, size_t lane)
{
    return (mapper->wary_lanes >> lane % 32 & 1) != 0 && bm_is_undefined(mapper, lane);
}

#endif
