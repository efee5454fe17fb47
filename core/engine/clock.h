/* The host's clock, as the flash chip sees it. */
#ifndef BM_CLOCK_H
#define BM_CLOCK_H

#include <bankmap/bankmap.h>

typedef struct bm_clock {
    bankmap_clock_fn *read;
    void *context;
} bm_clock;

static inline uint64_t bm_read_clock(const bm_clock *clock)
{
    return clock->read ? clock->read(clock->context) : 0;
}

#endif
