#include "engine/routes.h"

#include "engine/resolve.h"

/* The shape of a plain bank, where the blank bytes are long enough for that. */
static bm_view blank_view(const bankmap *mapper, bool is_open, uint32_t size)
{
    const uint32_t repeat = size <= BANKMAP_BLANK_SIZE ? UINT16_MAX : 0;
    return (bm_view){.bytes = (uintptr_t)mapper->setup.blank,
                     .shape = bm_shape(is_open && mapper->setup.blank ? BM_PAGE_SIZE : 0, repeat)};
}

static void aim_at_open_bus(const bankmap *mapper, bm_route *route, bankmap_direction direction,
                            uint32_t size)
{
    route->limit = route->past_from = 0;
    route->views[BM_PARTIAL] = (bm_view){.shape = BM_IRREGULAR};
    route->views[BM_PAST] =
        blank_view(mapper, bm_allows_pointers(mapper, direction, BANKMAP_NONE), size);
    route->past_key = BM_OPEN_BUS;
}

/* A window may show its bank several times over, if the pages then start where the bank does. */
static void aim_at_banks(const bm_memory *memory, bm_route *route, const bankmap_window *window)
{
    const bankmap_rule *rule = route->rule;
    const bool wraps = memory->geometry.past_end == BANKMAP_PAST_END_WRAP;
    const uint32_t linear =
        bm_ones(rule->bank_bits) & (wraps ? bm_wrap_mask(&memory->geometry, rule) : UINT32_MAX);
    const uint32_t skew = rule->skew & linear;
    const bool repeats = skew + window->size > linear + 1;
    uint32_t starts = skew;
    for (size_t i = 0; i < window->place_count; i++) {
        starts |= window->places[i].start & linear % BM_PAGE_SIZE;
    }
    const uint32_t end = repeats ? linear + 1 : skew + window->size;
    route->views[BM_WHOLE] = (bm_view){
        .bytes = (uintptr_t)memory->bytes + skew,
        .stride = UINT32_C(1) << rule->bank_bits,
        .shape = repeats ? bm_shape(bm_min(linear + 1, BM_PAGE_SIZE), linear) : BM_PLAIN,
    };
    route->limit = (!repeats || starts == 0) && end <= memory->present
                       ? ((memory->present - end) >> rule->bank_bits) + 1
                       : 0;
}

static void aim_route(const bankmap *mapper, bm_route *route, size_t lane)
{
    const bankmap_direction way = (bankmap_direction)(lane % 2);
    const bankmap_rule *rule = route->rule;
    const bankmap_window *window = &mapper->spec->windows[lane / 2];
    aim_at_open_bus(mapper, route, way, window->size);
    if (rule->memory == BANKMAP_NONE) {
        return;
    }
    const bm_memory *memory = &mapper->memories[rule->memory];
    const bm_geometry *geometry = &memory->geometry;
    const bool wraps = geometry->past_end == BANKMAP_PAST_END_WRAP;
    const bool is_padded = memory->present < geometry->size;
    route->bank_mask = wraps ? bm_wrap_mask(geometry, rule) >> rule->bank_bits : UINT32_MAX;
    if (!bm_allows_pointers(mapper, way, rule->memory)) {
        /* To the host, a write that traps is the same wherever it goes. */
        route->views[BM_PAST].shape = 0;
        route->past_key = way == BANKMAP_READ ? BM_EACH_ITS_OWN : BM_OPEN_BUS;
        return;
    }
    aim_at_banks(memory, route, window);
    route->past_from =
        (uint32_t)(((uint64_t)memory->present + bm_ones(rule->bank_bits)) >> rule->bank_bits);
    if (geometry->past_end == BANKMAP_PAST_END_AND || (is_padded && !wraps)) {
        route->views[BM_PAST] = route->views[BM_PARTIAL];
    } else if (is_padded || bm_gaps_read_ff(geometry)) {
        route->views[BM_PAST] = blank_view(mapper, true, window->size);
        route->past_key = is_padded ? BM_EACH_ITS_OWN : BM_GAP;
    }
}

void bm_aim_routes(bankmap *mapper)
{
    bm_route *routes = mapper->circuit.routes;
    aim_at_open_bus(mapper, &routes[mapper->circuit.rule_count], BANKMAP_READ, BM_ADDRESSES);
    aim_at_open_bus(mapper, &routes[mapper->circuit.rule_count + 1], BANKMAP_WRITE, BM_ADDRESSES);
    for (size_t lane = 0; lane < 2 * (size_t)mapper->spec->window_count; lane++) {
        for (uint64_t rest = mapper->circuit.lanes[lane].routes; rest != 0;) {
            aim_route(mapper, &routes[bm_take_lowest(&rest)], lane);
        }
    }
}
