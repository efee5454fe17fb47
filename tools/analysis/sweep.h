/* Goes through every value that chosen register and bus bits can take, treating the bits as
 * independent: each may be 1 if anything can set it, and 0 if anything can clear it. */
#ifndef SWEEP_H
#define SWEEP_H

#include "engine/logic.h"

enum { SWEEP_SIGNALS = BANKMAP_ADDRESS_BUS + 1, SWEEP_MOST_BITS = 20 };

typedef struct sweep {
    const bankmap_spec *spec;
    uint32_t varied[SWEEP_SIGNALS], fixed[SWEEP_SIGNALS], counter[SWEEP_SIGNALS];
    bm_registers registers;
    bm_inputs in; /* the present combination */
    bool started;
} sweep;

void sweep_begin(sweep *s, const bankmap_spec *spec, uint8_t image_lines);
void sweep_vary_value(sweep *s, const bankmap_value *value);
void sweep_vary_condition(sweep *s, const bankmap_condition *condition);
bool sweep_is_too_wide(const sweep *s);
bool sweep_next(sweep *s);

/* Whether two conditions can hold at once. True if there are too many cases to try. */
bool can_both_hold(const bankmap_spec *spec, const bankmap_condition *a,
                   const bankmap_condition *b);

#endif
