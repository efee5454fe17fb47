#include "paths/hand.h"

#include "engine/bits.h"

#include <stdlib.h>

hand *hand_open(const workload *w, const char *mapper, uint32_t page_bits, size_t ram_size)
{
    if (!w->builtin || strcmp(w->builtin, mapper) != 0 || w->loop == BLOCKS ||
        !bm_is_power_of_two(w->image_size) || w->image_size < BM_ADDRESSES ||
        w->image_size > bankmap_capacity(w->spec)) {
        return NULL;
    }
    hand *h = must(malloc(sizeof *h + ram_size));
    *h = (hand){.rom = (uintptr_t)w->image,
                .ram = (uintptr_t)memset(h + 1, 0xFF, ram_size),
                .bank_mask = (uint32_t)(w->image_size >> page_bits) - 1};
    for (size_t page = 0; page << page_bits < BM_ADDRESSES; page++) {
        h->pages[page] = h->rom - (page << page_bits);
    }
    return h;
}

void hand_close(void *state)
{
    free(state);
}

uint8_t hand_open_bus(void *state, uint16_t address)
{
    (void)state;
    (void)address;
    return 0xFF;
}
