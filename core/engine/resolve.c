#include "engine/resolve.h"

static uint32_t to_boundary(uint32_t position, uint32_t mask)
{
    return mask - (position & mask) + 1;
}

bm_target bm_resolve(const bankmap *mapper, bankmap_direction direction, uint16_t address)
{
    const uint8_t *places = mapper->circuit.places[direction];
    const uint8_t entry = places[address >> 8];
    if (entry == BANKMAP_NONE) {
        return (bm_target){.run = bm_unmapped_run(mapper, direction, address),
                           .lane = BANKMAP_NONE};
    }
    const bankmap_window *window = &mapper->spec->windows[entry / BANKMAP_MAX_PLACES];
    const uint32_t position = (uint32_t)address - window->places[entry % BANKMAP_MAX_PLACES].start;
    bm_target target = {
        .run = bm_min(window->size - position, to_boundary(address, BM_PAGE_SIZE - 1)),
        .lane = (uint8_t)(entry / BANKMAP_MAX_PLACES * 2U + direction),
    };
    const bm_route *route = bm_route_of(mapper, target.lane);
    if (route->memory == BANKMAP_NONE) {
        return target;
    }
    const bankmap_rule *rule = route->rule;
    const bm_memory *memory = &mapper->memories[rule->memory];
    const uint32_t in_bank = (rule->skew + position) & bm_ones(rule->bank_bits);
    const uint32_t linear = bm_ones(rule->bank_bits) & bm_wrap_mask(&memory->geometry, rule);
    target.offset = bm_wrap(&memory->geometry, rule,
                            (uint64_t)bm_bank_of(mapper, route) << rule->bank_bits | in_bank);
    target.run = bm_min(target.run, to_boundary(in_bank, linear & (BM_PAGE_SIZE - 1)));
    if (target.offset < memory->present) {
        target.run = bm_min(target.run, memory->present - target.offset);
    }
    target.rule = target.offset != BM_OUTSIDE || bm_gaps_read_ff(&memory->geometry) ? rule : NULL;
    return target;
}

bool bm_is_undefined(const bankmap *mapper, size_t lane)
{
    const bm_inputs in = bm_inputs_of(mapper);
    return lane != BANKMAP_NONE &&
           bm_select(&mapper->spec->windows[lane / 2], (bankmap_direction)(lane % 2), 0, &in)
                   .undefined != 0;
}

bool bm_allows_pointers(const bankmap *mapper, bankmap_direction direction, uint8_t memory)
{
    if (memory == BANKMAP_NONE) {
        return direction == BANKMAP_READ && !mapper->spec->open_bus_is_address &&
               mapper->spec->open_bus == 0xFF;
    }
    const bankmap_memory_type type = mapper->spec->memories[memory].type;
    if (direction == BANKMAP_READ) {
        return type != BANKMAP_FLASH || bm_flash_shows_array(&mapper->flash.state);
    }
    return type == BANKMAP_RAM || (type == BANKMAP_BATTERY && !mapper->setup.track_battery_writes);
}
