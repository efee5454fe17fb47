/* From a change of state to the page table, and on to the host. */
#ifndef BM_FOLLOW_H
#define BM_FOLLOW_H

#include "engine/resolve.h"

/* Makes a set of stores, then follows them and whatever else has changed. */
void bm_follow(bankmap *mapper, uint64_t stores, bm_reach reach);
/* What a change to a set of registers reaches. It moves the gate first, if they control it. */
bm_reach bm_reach_of(bankmap *mapper, uint32_t changed);
/* After any other change. */
void bm_refresh(bankmap *mapper);
/* NULL takes the mapper out of its outlet. */
void bm_plug(bankmap *mapper, bm_outlet *outlet);

void bm_warn(const bankmap *mapper, bankmap_warning warning, uint16_t address);
/* Warns once for each window and power-on, after which the window need not trap. */
void bm_warn_if_undefined(bankmap *mapper, size_t lane, uint16_t address);

/* Returns what the stores reach. They read `signals`. */
static inline bm_reach bm_latch_from(bankmap *mapper, uint64_t stores, const uint32_t *signals)
{
    bm_reach reach = 0;
    while (stores != 0) {
        const bm_latch *latch = &mapper->circuit.latches[bm_take_lowest(&stores)];
        uint32_t *reg = &mapper->registers.value[latch->target];
        *reg = (*reg & latch->keep) | bm_compute(&latch->value, signals, mapper->visible);
        reach |= latch->reach;
    }
    return reach;
}

#endif
