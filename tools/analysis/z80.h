/* The cheapest Z80 code for a bank switch. T-states include the MSX's wait state in every M1 cycle.
 */
#ifndef Z80_H
#define Z80_H

#include "analysis/switching.h"
#include "text/text.h"

typedef struct z80_code {
    uint8_t bytes[256];
    size_t size;
    uint32_t t_states;
    text listing;
} z80_code;

/* One write that puts the bits of A into the register. */
z80_code z80_near_switch(const switching *how);
/* Selects a bank that is a constant, with nothing loaded beforehand. */
z80_code z80_far_switch(const switching *how, uint32_t bank);

#endif
