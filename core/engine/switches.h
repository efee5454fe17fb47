/* The short form of a write, struct bankmap_switch. Which writes have one is settled at set-up. Its
 * bank limit follows from the registers, as the pages do. */
#ifndef BM_SWITCHES_H
#define BM_SWITCHES_H

#include "engine/instance.h"

void bm_plan_switches(bankmap *mapper);
/* Derives the limits of a set of switches. */
void bm_limit_switches(bankmap *mapper, uint32_t switches);
/* The port's switch, if it gives its register the byte and nothing else, and moves just this
 * quarter of the addresses, for reads and writes. Otherwise NULL. */
const struct bankmap_switch *bm_quarter_pager(const bankmap *mapper, uint8_t port, size_t quarter);

static inline uint32_t bm_all_switches(const bankmap *mapper)
{
    return bm_ones(mapper->switch_count) << 1;
}

#endif
