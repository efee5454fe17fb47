/* The decoders that fire on an access, and their stores into the registers. */
#ifndef BM_LATCH_H
#define BM_LATCH_H

#include "engine/follow.h"

/* Of the live candidates, those that the nibbles and the registers do not settle. */
uint64_t bm_confirm(bankmap *mapper, uint64_t firing);
/* For stores that read registers, meet undefined bits, stick, or concern the hook. */
void bm_store_with_care(bankmap *mapper, uint64_t stores);

/* Puts the access on the buses, where formulas and checks find it. */
static inline uint64_t bm_live_candidates(bankmap *mapper, bankmap_space space,
                                          bankmap_direction direction, uint16_t address,
                                          uint8_t value)
{
    mapper->registers.value[BANKMAP_DATA_BUS] = value;
    mapper->registers.value[BANKMAP_ADDRESS_BUS] = address;
    return bm_candidates(&mapper->circuit, space, direction, address) & mapper->live_decoders;
}

static inline bool bm_needs_confirming(const bankmap *mapper, uint64_t firing)
{
    return (firing & (mapper->circuit.inexact | mapper->circuit.bus_tested)) != 0;
}

static inline void bm_store(bankmap *mapper, uint64_t stores)
{
    if ((stores & mapper->careful) != 0) {
        bm_store_with_care(mapper, stores);
    } else if (stores != 0) {
        bm_follow(mapper, stores, 0);
    }
}

#endif
