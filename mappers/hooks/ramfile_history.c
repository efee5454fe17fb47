/* ramfile-history(history)
 *
 * A shift register notes, for each opcode fetched, whether D6 and D2 were both high. */
#include "hooks/hooks.h"

enum { WATCHED_LINES = 0x44 };

static void note_opcode(void *context, uint32_t *registers, bankmap_access *access)
{
    (void)context;
    registers[0] = registers[0] << 1 | ((access->value & WATCHED_LINES) == WATCHED_LINES);
}

const bankmap_hook bm_ramfile_history = {
    .name = "ramfile-history",
    .min_registers = 1,
    .after_access = note_opcode,
};
