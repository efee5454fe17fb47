/* dooly-cipher(mode)
 *
 * A copy protection: the mode puts the low three data lines through a table. */
#include "hooks/hooks.h"

// NOLINTNEXTLINE(readability-non-const-parameter): the hook's type fixes it
static void substitute(void *context, uint32_t *registers, bankmap_access *access)
{
    static const uint8_t tables[8][8] = {
        {0, 1, 2, 3, 4, 5, 6, 7}, {0, 4, 1, 5, 2, 6, 3, 7}, {0, 0, 0, 2, 0, 1, 4, 7},
        {7, 7, 7, 7, 7, 7, 7, 7}, {0, 2, 4, 6, 1, 3, 5, 7}, {0, 0, 0, 4, 0, 2, 1, 7},
        {0, 0, 0, 1, 0, 4, 2, 7}, {7, 7, 7, 7, 7, 7, 7, 7},
    };
    (void)context;
    access->value = (uint8_t)((access->value & ~7U) | tables[registers[0] & 7][access->value & 7]);
}

const bankmap_hook bm_dooly_cipher = {
    .name = "dooly-cipher",
    .min_registers = 1,
    .after_access = substitute,
};
