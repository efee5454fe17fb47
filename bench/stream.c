#include "stream.h"

#include <stdlib.h>

void add_access(stream *s, step_kind kind, uint32_t address, uint32_t value)
{
    if ((s->count & (s->count - 1)) == 0) {
        s->accesses = must(realloc(s->accesses, (2 * s->count + 2) * sizeof *s->accesses));
    }
    s->accesses[s->count++] = (bus_access){(uint16_t)address, (uint8_t)value, (uint8_t)kind};
    s->accesses[s->count] = (bus_access){.kind = STEP_POWER};
}

uint32_t scramble(size_t n)
{
    uint64_t x = (n + 1) * UINT64_C(0x9E3779B97F4A7C15);
    x = (x ^ x >> 31) * UINT64_C(0xD6E8FEB86659FD93);
    return (uint32_t)(x >> 32);
}
