/* No mapper at all: the limit of any path. */
#include "path.h"

#include <stdlib.h>
#include <string.h>

static void *open_flat(const workload *w)
{
    return w->loop == BLOCKS ? NULL : memset(must(malloc(UINT16_MAX + 1)), 1, UINT16_MAX + 1);
}

ALWAYS_INLINE uint8_t read_flat(void *bytes, uint16_t address)
{
    return ((const uint8_t *)bytes)[address];
}

ALWAYS_INLINE void write_flat(void *bytes, uint16_t address, uint8_t value)
{
    ((uint8_t *)bytes)[address] = value;
}

static uint32_t run(void *bytes, const stream *s, loop kind)
{
    return run_loop(bytes, s, kind, read_flat, write_flat, NULL);
}

BENCH_PATH(flat, "flat array", FLAT_ARRAY, open_flat, run, free)
