/* Of the flash commands it knows only the byte program, which the polling workload needs. */
#include "paths/hand.h"

#include <string.h>

enum { SMALLEST_CHIP = 8 << 20, PROGRAM_NS = 100000, PROGRAMMING = 4, DQ7 = 0x80, DQ6 = 0x40 };

static uint8_t decode(void *state, uint16_t address)
{
    const hand *h = state;
    return hand_byte(h->rom, (size_t)h->banks[~address >> 14 & 1] << 14 | (address & 0x3FFFU));
}

static __attribute__((noinline)) uint8_t poll(void *state, uint16_t address)
{
    hand *h = state;
    if (h->flash.clock(NULL) >= h->flash.deadline) {
        return decode(h, address);
    }
    h->flash.status ^= DQ6;
    return h->flash.status ^ DQ6;
}

static __attribute__((noinline)) void write_flash(hand *h, uint16_t address, uint8_t value)
{
    static const uint8_t values[] = {0xAA, 0x55, 0xA0};
    static const uint16_t addresses[] = {0xAAA, 0x554, 0xAAA};
    const uint8_t cycle = h->flash.step;
    if (cycle < sizeof values) {
        h->flash.step =
            value == values[cycle] && (address & 0xFFE) == addresses[cycle] ? cycle + 1 : 0;
    } else if (cycle != PROGRAMMING) {
        h->flash.step = PROGRAMMING;
        h->flash.status = ~value & DQ7;
        h->flash.deadline = h->flash.clock(NULL) + PROGRAM_NS;
        memset(h->pages, 0, sizeof h->pages);
    }
}

ALWAYS_INLINE void write_x(hand *h, uint16_t address, uint8_t value, bool has_pages)
{
    if (!BANKMAP_LIKELY(h->flash.step == 0 && (address & 0xFFE) != 0xAAA)) {
        write_flash(h, address, value);
    }
    if (BANKMAP_LIKELY((address & 0x2000) != 0)) {
        const size_t window = widen(address) >> 12 & 1;
        const size_t bank = ((address & 0xF00U) | value) & h->bank_mask;
        h->banks[window] = (uint32_t)bank;
        if (has_pages) {
            const size_t mirror = (window + 1) ^ 2;
            h->pages[window + 1] = h->rom + ((bank - (window + 1)) << 14);
            h->pages[mirror] = h->rom + ((bank - mirror) << 14);
        }
    }
}

ALWAYS_INLINE void write_bank(void *state, uint16_t address, uint8_t value)
{
    write_x(state, address, value, true);
}

ALWAYS_INLINE void set_bank(void *state, uint16_t address, uint8_t value)
{
    write_x(state, address, value, false);
}

/* A small image is copied into a whole chip, so that a switch needs no test of its bank. */
static void *open_x(const workload *w)
{
    const bool is_small = w->image_size < SMALLEST_CHIP;
    hand *h = w->wakes_flash && w->loop != READS
                  ? NULL
                  : hand_open(w, "ascii16-x", 14, is_small ? SMALLEST_CHIP + 64 : 0);
    if (h && is_small) {
        h->rom = (uintptr_t)memcpy((void *)((h->ram + 63) / 64 * 64), w->image, w->image_size);
        h->bank_mask = (SMALLEST_CHIP >> 14) - 1;
        for (size_t page = 0; page < 4; page++) {
            h->pages[page] = h->rom - (page << 14);
        }
    }
    if (h) {
        h->decode = decode;
        h->flash.clock = stopped_clock;
    }
    return h;
}

HAND_PATHS(14, open_x, write_bank, poll, set_bank)
