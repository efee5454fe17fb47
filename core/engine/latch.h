/* The decoders that fire on an access, and their stores into the registers. */
#ifndef BM_LATCH_H
#define BM_LATCH_H

#include "engine/follow.h"

/* For stores that race, meet undefined bits, stick, or concern the hook. */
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

/* Of the live candidates, those that the nibbles and the registers do not settle. */
static inline uint64_t bm_confirm(bankmap *mapper, uint64_t firing)
{
    const uint32_t *signals = mapper->registers.value;
    if ((firing & mapper->circuit.data_tested) != 0) {
        firing &= mapper->circuit.by_data[signals[BANKMAP_DATA_BUS]];
    }
    if ((firing & mapper->circuit.address_tested) != 0) {
        bm_fanout *bus = &mapper->circuit.fanouts[mapper->spec->register_count + 1];
        bm_run_checks(bus, signals[BANKMAP_ADDRESS_BUS]);
        firing &= ~bus->barred_decoders;
    }
    return bm_in_range(mapper, firing, signals[BANKMAP_ADDRESS_BUS]);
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
