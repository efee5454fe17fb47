/* yamanooto-offset(offset, config, bank ...)
 *
 * The offset is added once, as a bank is written. Changing it later moves no window. */
#include "hooks/hooks.h"

enum { BANK_OFFSET, CONFIG, FIRST_BANK };

static void add_offset(void *context, uint32_t *registers, size_t written, size_t count)
{
    (void)context;
    (void)count;
    if (written >= FIRST_BANK) {
        registers[written] += 4 * registers[BANK_OFFSET] + (registers[CONFIG] >> 4 & 3);
    }
}

const bankmap_hook bm_yamanooto_offset = {
    .name = "yamanooto-offset",
    .min_registers = 3,
    .write = add_offset,
};
