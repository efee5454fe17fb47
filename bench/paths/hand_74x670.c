#include "paths/hand.h"

enum { BACKUP_SIZE = 0x8000, BACKUP_BIT = 0x8000 };

ALWAYS_INLINE uintptr_t bank_start(const hand *h, uint32_t bank)
{
    return BANKMAP_LIKELY(bank < BACKUP_BIT) ? h->rom + ((size_t)(bank & h->bank_mask) << 13)
                                             : h->ram + ((bank & 3) << 13);
}

ALWAYS_INLINE size_t window_of(uint16_t address)
{
    return ((size_t)address >> 14 & 2) | ((size_t)address >> 13 & 1);
}

ALWAYS_INLINE void map(hand *h, size_t window, uint32_t bank)
{
    const uintptr_t start = bank_start(h, bank);
    const size_t mirror = (window + 2) ^ 2;
    h->pages[window + 2] = start - ((window + 2) << 13);
    h->pages[mirror] = start - (mirror << 13);
}

static __attribute__((noinline)) void open_latch(hand *h, uint32_t bits)
{
    h->latches |= bits;
    for (size_t window = 0; window < 4; window++) {
        map(h, window, h->banks[window] & h->latches);
    }
}

ALWAYS_INLINE void write_670(hand *h, uint16_t address, uint8_t value, bool has_pages)
{
    const size_t window = (widen(address) >> 11) - (0x6000 >> 11);
    if (BANKMAP_LIKELY(window < 4)) {
        const uint32_t shift = (address & 1U) * 8;
        const uint32_t bank = (h->banks[window] & 0xFF00U >> shift) | (uint32_t)value << shift;
        h->banks[window] = bank;
        if (!BANKMAP_LIKELY((h->latches >> shift & 1) != 0)) {
            open_latch(h, 0xFFU << shift);
        } else if (has_pages) {
            map(h, window, bank & h->latches);
        }
    } else if ((h->banks[window_of(address)] & h->latches) >= BACKUP_BIT) {
        const uintptr_t start = h->ram + ((h->banks[window_of(address)] & h->latches & 3) << 13);
        *(uint8_t *)(has_pages ? h->pages[address >> 13] + address : start + (address & 0x1FFFU)) =
            value;
    }
}

ALWAYS_INLINE void write_bank(void *state, uint16_t address, uint8_t value)
{
    write_670(state, address, value, true);
}

ALWAYS_INLINE void set_bank(void *state, uint16_t address, uint8_t value)
{
    write_670(state, address, value, false);
}

static uint8_t decode(void *state, uint16_t address)
{
    const hand *h = state;
    return hand_byte(bank_start(h, h->banks[window_of(address)] & h->latches), address & 0x1FFFU);
}

static void *open_670(const workload *w)
{
    hand *h = hand_open(w, "74x670", 13, BACKUP_SIZE);
    if (h) {
        h->decode = decode;
    }
    return h;
}

HAND_PATHS(13, open_670, write_bank, hand_open_bus, set_bank)
