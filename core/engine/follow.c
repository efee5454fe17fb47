#include "engine/follow.h"

#include "engine/pages.h"
#include "engine/routes.h"
#include "engine/switches.h"

/* In `stale`, the pages stand where a reach has its registers. */
enum { STALE_PAGES = BM_REACH_REGISTERS };

/* Returns what a change in its verdicts reaches. */
static inline bm_reach check_register(bankmap *mapper, size_t reg)
{
    bm_fanout *fanout = &mapper->circuit.fanouts[reg];
    const uint64_t decoders_before = fanout->barred_decoders;
    const uint64_t routes_before = fanout->barred_routes;
    bm_run_checks(fanout, mapper->registers.value[reg] & mapper->visible[reg]);
    uint64_t decoders = fanout->barred_decoders;
    uint64_t routes = fanout->barred_routes;
    if (decoders == decoders_before && routes == routes_before) {
        return 0;
    }
    for (uint32_t rest = fanout->partners; rest != 0;) {
        const bm_fanout *partner = &mapper->circuit.fanouts[bm_take_lowest32(&rest)];
        decoders |= partner->barred_decoders;
        routes |= partner->barred_routes;
    }
    mapper->live_decoders = (mapper->live_decoders | fanout->decoders) & ~decoders;
    mapper->live_routes = (mapper->live_routes | fanout->routes) & ~routes;
    return fanout->verdict_reach;
}

static inline bool has_direct_reads(const bankmap *mapper)
{
    return (uint8_t)(mapper->partial_pages | mapper->decoded_pages) == 0;
}

static BM_NOT_INLINED void reshape_lane(bankmap *mapper, bm_lane *lane, uint32_t shape,
                                        uintptr_t bytes)
{
    const uint32_t open = shape & UINT16_MAX;
    mapper->stale |= (bm_reach)lane->switches << BM_REACH_SWITCHES;
    if (shape == BM_IRREGULAR) {
        mapper->stale |= (bm_reach)lane->own_pages << STALE_PAGES;
        lane->shape = BM_IRREGULAR;
        return;
    }
    lane->shape = shape;
    mapper->partial_pages = open != BM_PAGE_SIZE ? mapper->partial_pages | lane->own_pages
                                                 : mapper->partial_pages & ~lane->own_pages;
    if (!mapper->on_direct) {
        mapper->bus.direct = has_direct_reads(mapper);
    }
    struct bm_own_page *own = lane->own;
    do {
        const uint32_t start = bm_start_of(own->page);
        own->bias = (uintptr_t)(own->position & shape >> 16) - start;
        bm_set_page(mapper, own->page, bytes + own->bias,
                    bm_hole_from(mapper, own->page, start + open));
    } while (own++ != lane->own_last);
}

/* For a lane that has pages of its own. Most have one or two. */
static BM_INLINED void show_view(bankmap *mapper, bm_lane *lane, uint32_t shape, uintptr_t bytes)
{
    const struct bm_own_page *own = lane->own_last;
    if (shape != lane->shape) {
        reshape_lane(mapper, lane, shape, bytes);
        return;
    }
    for (; own != lane->own; own--) {
        bm_move_page(mapper, own->page, bytes + own->bias);
    }
    bm_move_page(mapper, lane->own[0].page, bytes + lane->own[0].bias);
}

static BM_INLINED void move_lane(bankmap *mapper, bm_lane *lane, const bm_route *route,
                                 uint32_t bank)
{
    const bm_view *whole = &route->views[BM_WHOLE];
    const bm_view *past = &route->views[BM_PAST];
    if (BANKMAP_LIKELY(bank < route->limit)) {
        show_view(mapper, lane, whole->shape, bm_bytes_of(whole, bank));
    } else if (bank < route->past_from || past->shape == BM_IRREGULAR) {
        reshape_lane(mapper, lane, BM_IRREGULAR, 0);
    } else if ((past->shape | lane->shape) != 0) {
        show_view(mapper, lane, past->shape, past->bytes);
    }
}

/* That of a whole bank is its address, and a mark if it repeats. The others have the top bit set.
 */
static uint64_t key_of(const bankmap *mapper, const bm_route *route, uint32_t bank)
{
    const bm_view *view = bm_view_of(route, bank);
    if (bank < route->limit) {
        return bm_bytes_of(view, bank) + (uint8_t) ~(view->shape >> 24);
    }
    uint64_t key = route->past_key | (view->shape != 0 ? 2U : 0U);
    if (route->past_key == BM_EACH_ITS_OWN || view->shape == BM_IRREGULAR) {
        const bm_memory *memory = &mapper->memories[route->memory];
        const uint64_t bank_bits = route->rule->bank_bits;
        key = (uint64_t)bank << bank_bits << 2 | bank_bits << 5 | (uint64_t)route->memory << 3 |
              (memory->bytes == memory->cells ? 1U : 0U) | (view->shape != 0 ? 2U : 0U) | 4;
    }
    return key | UINT64_C(1) << 63;
}

/* For the lanes where it matters whether they moved. Returns those that did. */
static BM_NOT_INLINED uint32_t move_watched_lanes(bankmap *mapper, uint32_t lanes)
{
    uint32_t moved = 0;
    while (lanes != 0) {
        const size_t index = bm_take_lowest32(&lanes);
        bm_lane *lane = &mapper->circuit.lanes[index];
        /* The open route for writing is the one that always traps. */
        const bm_route *route =
            bm_owes_warning(mapper, index)
                ? &mapper->circuit.routes[mapper->circuit.rule_count + BANKMAP_WRITE]
                : lane->route;
        const uint32_t bank = bm_bank_of(mapper, route);
        const uint64_t key = key_of(mapper, route, bank);
        if (lane->own_last) {
            move_lane(mapper, lane, route, bank);
        }
        if (key != lane->key) {
            lane->key = key;
            moved |= 1U << index;
            mapper->stale |= (bm_reach)lane->shared_pages << STALE_PAGES;
        }
    }
    return moved;
}

static BM_NOT_INLINED void report(const bankmap *mapper, uint32_t lanes, uint64_t decoders)
{
    for (uint32_t rest = (lanes | lanes >> 1) & 0x55555555; rest != 0;) {
        const size_t lane = bm_take_lowest32(&rest);
        const bankmap_window *window = &mapper->spec->windows[lane / 2];
        for (const bankmap_place *place = window->places;
             place != window->places + window->place_count; place++) {
            if ((lanes >> lane &
                 (place->answers[BANKMAP_READ] + 2U * place->answers[BANKMAP_WRITE])) != 0) {
                mapper->on_change(mapper->change_context, place->start,
                                  (uint16_t)(place->start + window->size - 1));
            }
        }
    }
    while (decoders != 0) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&decoders)];
        mapper->on_change(mapper->change_context, decoder->first, decoder->last);
    }
}

/* All that the usual write leaves alone. */
static BM_NOT_INLINED void finish(bankmap *mapper)
{
    const uint64_t flipped = (mapper->live_decoders ^ mapper->holes_from) & mapper->circuit.holing;
    uint32_t pages = 0;
    mapper->holes_from = mapper->live_decoders;
    for (uint64_t rest = flipped; rest != 0;) {
        pages |= mapper->circuit.latches[bm_take_lowest(&rest)].pages;
    }
    for (uint32_t rest = pages; rest != 0;) {
        bm_find_decoded(mapper, bm_take_lowest32(&rest));
    }
    const uint32_t moved =
        (uint32_t)mapper->stale != 0 ? move_watched_lanes(mapper, (uint32_t)mapper->stale) : 0;
    for (pages |= (uint16_t)(mapper->stale >> STALE_PAGES); pages != 0;) {
        bm_derive_page(mapper, bm_take_lowest32(&pages));
    }
    const uint32_t switches =
        (uint32_t)(mapper->stale >> BM_REACH_SWITCHES) & bm_all_switches(mapper);
    if (switches != 0) {
        bm_limit_switches(mapper, switches);
    }
    const bool was_direct = mapper->bus.direct;
    mapper->bus.direct = has_direct_reads(mapper);
    if (mapper->on_change) {
        report(mapper, moved, flipped);
    }
    if (mapper->on_direct && mapper->bus.direct != was_direct) {
        mapper->on_direct(mapper->direct_context, mapper->bus.direct);
    }
}

static inline void reroute(bankmap *mapper, uint32_t lanes)
{
    for (uint32_t rest = lanes & mapper->circuit.pointed_lanes; rest != 0;) {
        const size_t index = bm_take_lowest32(&rest);
        mapper->circuit.lanes[index].route = bm_route_of(mapper, index);
    }
}

/* Returns what the checks' new verdicts reach. */
static BM_INLINED bm_reach check_registers(bankmap *mapper, uint32_t registers)
{
    bm_reach reach = 0;
    do {
        reach |= check_register(mapper, bm_take_lowest32(&registers));
    } while (registers != 0);
    reroute(mapper, (uint32_t)reach);
    return reach;
}

void bm_follow(bankmap *mapper, uint64_t stores, bm_reach reach)
{
    reach |= bm_latch_from(mapper, stores, mapper->registers.value);
    if ((uint16_t)(reach >> BM_REACH_REGISTERS) != 0) {
        reach |= check_registers(mapper, (uint16_t)(reach >> BM_REACH_REGISTERS));
    }
    mapper->stale = reach & mapper->unusual;
    for (uint32_t rest = (uint32_t)reach & mapper->quiet_lanes; rest != 0;) {
        bm_lane *lane = &mapper->circuit.lanes[bm_take_lowest32(&rest)];
        move_lane(mapper, lane, lane->route, bm_bank_of(mapper, lane->route));
    }
    if (mapper->stale != 0) {
        finish(mapper);
    }
}

bm_reach bm_reach_of(bankmap *mapper, uint32_t changed)
{
    bm_reach reach = 0;
    if ((changed & mapper->gate_control) != 0) {
        bm_update_gate(mapper->spec, &mapper->registers);
        for (uint32_t rest = mapper->registers.gated; rest != 0;) {
            mapper->visible[bm_take_lowest32(&rest)] = ~mapper->registers.gate_closed;
        }
        changed |= mapper->registers.gated;
        reach = (bm_reach)bm_all_switches(mapper) << BM_REACH_SWITCHES | mapper->wary_lanes;
    }
    while (changed != 0) {
        reach |= mapper->circuit.fanouts[bm_take_lowest32(&changed)].reach;
    }
    return reach;
}

static void sort_stores(bankmap *mapper)
{
    const bm_circuit *circuit = &mapper->circuit;
    mapper->careful =
        (mapper->undefined != 0 ? circuit->copying : circuit->racing) | circuit->sticky;
    mapper->idle = 0;
    for (uint64_t rest = circuit->stores; rest != 0;) {
        const size_t index = bm_take_lowest(&rest);
        const bm_latch *latch = &circuit->latches[index];
        const bool is_defined = (mapper->registers.undefined[latch->target] & ~latch->keep) == 0;
        const bool is_there =
            (mapper->registers.value[latch->target] & ~latch->keep) == latch->value.constant;
        mapper->idle |= circuit->sticky & (uint64_t)(is_defined && is_there) << index;
        mapper->careful |=
            (uint64_t)(!is_defined ||
                       ((mapper->hooked | mapper->gate_control) >> latch->target & 1) != 0)
            << index;
    }
}

void bm_refresh(bankmap *mapper)
{
    const size_t count = mapper->spec->register_count;
    bm_update_gate(mapper->spec, &mapper->registers);
    mapper->undefined = 0;
    for (size_t i = 0; i < BM_SIGNALS; i++) {
        mapper->visible[i] = bm_visible_bits(&mapper->registers, i);
        mapper->undefined |= i < count ? mapper->registers.undefined[i] : 0;
    }
    mapper->wary_lanes = mapper->on_warning && mapper->undefined != 0 ? ~mapper->warned_lanes : 0;
    const uint32_t watched = mapper->on_change || mapper->on_direct
                                 ? UINT32_MAX
                                 : mapper->wary_lanes | mapper->circuit.sharing_lanes;
    mapper->quiet_lanes = mapper->circuit.pointed_lanes & ~watched;
    mapper->unusual = (mapper->circuit.pointed_lanes & watched) | UINT64_MAX << BM_REACH_SWITCHES;
    sort_stores(mapper);
    bm_aim_routes(mapper);
    reroute(mapper, UINT32_MAX);
    bm_follow(mapper, 0,
              UINT32_MAX | BM_REACH_HOLES |
                  (bm_reach)bm_ones((uint32_t)count) << BM_REACH_REGISTERS |
                  (bm_reach)bm_all_switches(mapper) << BM_REACH_SWITCHES);
}

void bm_plug(bankmap *mapper, bm_outlet *outlet)
{
    mapper->outlet = outlet;
    bm_limit_switches(mapper, bm_all_switches(mapper));
}

void bankmap_report_all(const bankmap *mapper)
{
    if (mapper->on_change) {
        mapper->on_change(mapper->change_context, 0x0000, 0xFFFF);
    }
}

void bankmap_on_change(bankmap *mapper, bankmap_change_fn *callback, void *context)
{
    if (mapper) {
        /* Nobody heard the last switches, so the keys must catch up in silence. */
        move_watched_lanes(mapper, mapper->circuit.pointed_lanes);
        mapper->on_change = callback;
        mapper->change_context = context;
        bm_refresh(mapper);
        bankmap_report_all(mapper);
    }
}

void bankmap_on_direct(bankmap *mapper, bankmap_direct_fn *callback, void *context)
{
    if (mapper) {
        mapper->on_direct = callback;
        mapper->direct_context = context;
        bm_refresh(mapper);
    }
}

void bankmap_on_warning(bankmap *mapper, bankmap_warning_fn *callback, void *context)
{
    if (mapper) {
        mapper->on_warning = callback;
        mapper->warning_context = context;
        bm_refresh(mapper);
    }
}

void bm_warn(const bankmap *mapper, bankmap_warning warning, uint16_t address)
{
    if (mapper->on_warning) {
        mapper->on_warning(mapper->warning_context, warning, address);
    }
}

void bm_warn_if_undefined(bankmap *mapper, size_t lane, uint16_t address)
{
    if (bm_owes_warning(mapper, lane)) {
        mapper->warned_lanes |= UINT32_C(3) << lane / 2 * 2;
        bm_refresh(mapper);
        bm_warn(mapper, BANKMAP_UNDEFINED_REGISTER, address);
    }
}
