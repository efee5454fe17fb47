#include "paths/hand.h"

ALWAYS_INLINE void set_bank(void *state, uint16_t address, uint8_t value)
{
    if ((address & 0xE000) == 0x6000) {
        ((hand *)state)->banks[address >> 11 & 3] = value;
    }
}

ALWAYS_INLINE void write_bank(void *state, uint16_t address, uint8_t value)
{
    hand *h = state;
    const size_t window = (widen(address) >> 11) - (0x6000 >> 11);
    if (BANKMAP_LIKELY(window < 4)) {
        h->banks[window] = value;
        h->pages[window + 2] = h->rom + (((value & h->bank_mask) - (window + 2)) << 13);
    }
}

static uint8_t decode(void *state, uint16_t address)
{
    const hand *h = state;
    const size_t window = ((size_t)address >> 13) - 2;
    return window < 4
               ? hand_byte(h->rom, (h->banks[window] & h->bank_mask) << 13 | (address & 0x1FFFU))
               : 0xFF;
}

static void *open_ascii8(const workload *w)
{
    hand *h = hand_open(w, "ascii8", 13, 0x4000);
    if (h) {
        h->pages[0] = h->pages[1] = h->ram;
        h->pages[6] = h->pages[7] = h->ram - 0xC000;
        h->decode = decode;
    }
    return h;
}

HAND_PATHS(13, open_ascii8, write_bank, hand_open_bus, set_bank)
