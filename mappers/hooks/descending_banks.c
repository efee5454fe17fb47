/* descending-banks(first, next ...)
 *
 * The Zemina 25-in-1 stores its games back to front: each window shows the bank below the last. */
#include "hooks/hooks.h"

static void count_down(void *context, uint32_t *registers, size_t written, size_t count)
{
    (void)context;
    for (size_t i = written + 1; i < count; i++) {
        registers[i] = registers[i - 1] - 1;
    }
}

const bankmap_hook bm_descending_banks = {
    .name = "descending-banks",
    .min_registers = 2,
    .write = count_down,
};
