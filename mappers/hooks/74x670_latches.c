/* 74x670-latches(latches, segment ...)
 *
 * One pair of 74x670s holds the low bytes of all segments and another the high bytes. Each pair has
 * a latch on its output enable, and pull-down resistors give 0 until that latch is set. */
#include "hooks/hooks.h"

enum { LOW_LATCH = 1, HIGH_LATCH = 2 };

static uint32_t enabled_outputs(void *context, uint32_t latches)
{
    (void)context;
    return ((latches & LOW_LATCH) != 0 ? 0x00FFU : 0) | ((latches & HIGH_LATCH) != 0 ? 0xFF00U : 0);
}

const bankmap_hook bm_74x670_latches = {
    .name = "74x670-latches",
    .min_registers = 2,
    .gate = enabled_outputs,
};
