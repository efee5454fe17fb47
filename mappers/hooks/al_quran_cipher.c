/* al-quran-cipher(running)
 *
 * A ROM dumper never fetches an opcode, so it sees only the scrambled bytes. The first fetch, which
 * still gets its byte as stored, crosses the data lines back until a reset. */
#include "hooks/hooks.h"

enum { INVERTED_LINES = 0x4D };

static void unscramble(void *context, uint32_t *registers, bankmap_access *access)
{
    static const uint8_t stored_line[] = {3, 7, 5, 1, 0, 4, 2, 6}; /* from D0 up */
    uint32_t plain = 0;
    (void)context;
    for (size_t line = 0; line < sizeof stored_line; line++) {
        plain |= (access->value >> stored_line[line] & 1U) << line;
    }
    if (registers[0] != 0) {
        access->value = (uint8_t)(plain ^ INVERTED_LINES);
    }
    registers[0] |= access->cycle == BANKMAP_FETCH_CYCLE;
}

const bankmap_hook bm_al_quran_cipher = {
    .name = "al-quran-cipher",
    .min_registers = 1,
    .after_access = unscramble,
};
