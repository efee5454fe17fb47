/* The host's clock, as the flash chip sees it.
 *
 * A host may restore its clock before a snapshot or after it. So a restored job's deadline stays
 * unsettled, as the time that it has left, until the guest next meets the chip. */
#ifndef BM_CLOCK_H
#define BM_CLOCK_H

#include <bankmap/bankmap.h>

#define BM_UNKNOWN_TIME UINT64_MAX

typedef struct bm_clock {
    bankmap_clock_fn *read;
    void *context;
    uint64_t taken_at, restored_at; /* what it read at the snapshot, and at the restore */
    bool is_unsettled;
} bm_clock;

static inline uint64_t bm_read_clock(const bm_clock *clock)
{
    return clock->read ? clock->read(clock->context) : 0;
}

/* The deadline by the host's clock, whether it is settled or not. A job goes on from the time of
 * its snapshot, unless the clock was plainly never set back to that: it is still earlier, or it has
 * gone on from long after the job's end. */
static inline uint64_t bm_deadline(const bm_clock *clock, uint64_t stored, uint64_t now)
{
    const uint64_t second = 1000000000;
    if (!clock->is_unsettled) {
        return stored;
    }
    const bool went_on = now >= clock->restored_at;
    const bool was_left = now < clock->taken_at ||
                          (went_on && clock->restored_at > clock->taken_at + stored + second);
    if (!was_left) {
        return clock->taken_at + stored;
    }
    return (went_on ? clock->restored_at : now) + stored;
}

#endif
