/* What the hand-written mappers share. They take every short cut that is right for the benchmark:
 * the image is a power of two, page pointers are biased so that a read needs no mask, pages are as
 * large as the mapper's banks, and the write is inlined. */
#ifndef HAND_H
#define HAND_H

#include "paths/conventional.h"

typedef struct hand {
    uintptr_t pages[8]; /* add the address; 0 traps the checked read */
    uintptr_t rom, ram;
    uint32_t bank_mask;
    uint32_t banks[4];
    uint32_t latches;
    read_fn *decode; /* the same mapper with no page table */
    struct {
        uint8_t step, status;
        uint64_t deadline;
        bankmap_clock_fn *clock;
    } flash;
} hand;

/* With `ram_size` bytes of FFh. NULL unless the workload is for this built-in mapper. */
hand *hand_open(const workload *w, const char *mapper, uint32_t page_bits, size_t ram_size);
void hand_close(void *state);
/* The checked read of a mapper that never traps. */
uint8_t hand_open_bus(void *state, uint16_t address);

/* Keeps gcc from shifting in 16 bits and widening again. */
ALWAYS_INLINE size_t widen(uint16_t address)
{
    size_t wide = address;
    __asm__("" : "+r"(wide));
    return wide;
}

ALWAYS_INLINE uint8_t hand_byte(uintptr_t base, size_t offset)
{
    return *biased_byte(base, offset);
}

/* Makes four paths of a mapper. `set_bank` is the write of the one that decodes on every access.
 */
#define HAND_PATHS(page_bits, open, write, trap, set_bank)                                         \
    ALWAYS_INLINE uint8_t read_direct(void *state, uint16_t address)                               \
    {                                                                                              \
        const size_t at = widen(address);                                                          \
        return hand_byte(((hand *)state)->pages[at >> (page_bits)], at);                           \
    }                                                                                              \
    ALWAYS_INLINE uint8_t read_checked(void *state, uint16_t address)                              \
    {                                                                                              \
        const size_t at = widen(address);                                                          \
        const uintptr_t page = ((hand *)state)->pages[at >> (page_bits)];                          \
        return BANKMAP_LIKELY(page != 0) ? hand_byte(page, at) : trap(state, (uint16_t)at);        \
    }                                                                                              \
    ALWAYS_INLINE uint8_t read_by_call(void *state, uint16_t address)                              \
    {                                                                                              \
        return ((hand *)state)->decode(state, address);                                            \
    }                                                                                              \
    static void *open_direct(const workload *w)                                                    \
    {                                                                                              \
        return w->stays_direct ? open(w) : NULL;                                                   \
    }                                                                                              \
    static uint32_t run_direct(void *state, const stream *s, loop kind)                            \
    {                                                                                              \
        return run_loop(state, s, kind, read_direct, write, NULL);                                 \
    }                                                                                              \
    static uint32_t run_checked(void *state, const stream *s, loop kind)                           \
    {                                                                                              \
        return run_loop(state, s, kind, read_checked, write, NULL);                                \
    }                                                                                              \
    static uint32_t run_by_call(void *state, const stream *s, loop kind)                           \
    {                                                                                              \
        return run_loop(state, s, kind, read_by_call, set_bank, NULL);                             \
    }                                                                                              \
    static void *open_conventional(const workload *w)                                              \
    {                                                                                              \
        hand *h = open(w);                                                                         \
        return conventional_open(w,                                                                \
                                 (device){h ? h->pages : NULL, page_bits, h, trap, write, NULL});  \
    }                                                                                              \
    BENCH_PATH(conventional, "conventional MSX", CONVENTIONAL, open_conventional,                  \
               conventional_run, conventional_close)                                               \
    BENCH_PATH(direct, "by hand, branch-free", HAND_BRANCH_FREE, open_direct, run_direct,          \
               hand_close)                                                                         \
    BENCH_PATH(checked, "by hand, checked", HAND_CHECKED, open, run_checked, hand_close)           \
    BENCH_PATH(by_call, "by hand, decoded in a call", FOR_COMPARISON, open_direct, run_by_call,    \
               hand_close)

#endif
