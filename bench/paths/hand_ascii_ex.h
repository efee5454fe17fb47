/* ASCII-EX8 and EX16 differ only in their bank size. */
#ifndef HAND_ASCII_EX_H
#define HAND_ASCII_EX_H

#include "paths/hand.h"

ALWAYS_INLINE void write_ex(hand *h, uint16_t address, uint8_t value, uint32_t bits, bool has_pages)
{
    const uint32_t offset = (uint32_t)widen(address) - 0x6000U;
    if (BANKMAP_LIKELY((offset & (bits == 13 ? ~0x3FFFU : ~0x37FFU)) == 0)) {
        const size_t window = (offset & 0x1FFF) >> (bits - 2);
        const size_t page = window + (0x4000U >> bits);
        const uint32_t shift = offset >> 10 & 8;
        const uint32_t bank = (h->banks[window] & 0xFF00U >> shift) | (uint32_t)value << shift;
        h->banks[window] = bank;
        if (has_pages) {
            const uintptr_t start = h->rom + ((size_t)(bank & h->bank_mask) << bits);
            const size_t mirror = page ^ 0x8000U >> bits;
            h->pages[page] = start - (page << bits);
            h->pages[mirror] = start - (mirror << bits);
        }
    }
}

ALWAYS_INLINE uint8_t decode_ex(const hand *h, uint16_t address, uint32_t bits)
{
    const size_t bank = h->banks[((address ^ 0x4000U) & 0x7FFF) >> bits] & h->bank_mask;
    return hand_byte(h->rom, bank << bits | (address & ((1U << bits) - 1)));
}

#define ASCII_EX_PATHS(name, bits)                                                                 \
    ALWAYS_INLINE void write_bank(void *state, uint16_t address, uint8_t value)                    \
    {                                                                                              \
        write_ex(state, address, value, bits, true);                                               \
    }                                                                                              \
    ALWAYS_INLINE void set_bank(void *state, uint16_t address, uint8_t value)                      \
    {                                                                                              \
        write_ex(state, address, value, bits, false);                                              \
    }                                                                                              \
    static uint8_t decode(void *state, uint16_t address)                                           \
    {                                                                                              \
        return decode_ex(state, address, bits);                                                    \
    }                                                                                              \
    static void *open_ex(const workload *w)                                                        \
    {                                                                                              \
        hand *h = hand_open(w, name, bits, 0);                                                     \
        if (h) {                                                                                   \
            h->decode = decode;                                                                    \
        }                                                                                          \
        return h;                                                                                  \
    }                                                                                              \
    HAND_PATHS(bits, open_ex, write_bank, hand_open_bus, set_bank)

#endif
