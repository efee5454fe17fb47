#include "engine/switches.h"

/* The merge sees A[15:8] and D as one word, and shifts all that it takes by one amount. */
static bool plan_merge(struct bankmap_switch *to, const bankmap_value *value)
{
    for (size_t i = 0; i < value->field_count; i++) {
        const bankmap_field *field = &value->fields[i];
        const bool is_on_bus = field->signal == BANKMAP_DATA_BUS ||
                               (field->signal == BANKMAP_ADDRESS_BUS && field->low >= 8);
        if (!is_on_bus || field->to < field->low ||
            (i != 0 && to->scale != UINT32_C(1) << (field->to - field->low))) {
            return false;
        }
        to->scale = UINT32_C(1) << (field->to - field->low);
    }
    to->keep = ~value->driven;
    to->take = bm_field_bits(value);
    return value->constant == 0 && value->sum_bits == 0;
}

/* An address that could wake the flash chip is made the highest value of its lines, just outside
 * the span. The two lowest lines have chosen the slot already. */
static bool plan_addresses(struct bankmap_switch *to, const bankmap_decoder *decoder,
                           const bankmap_chip *chip)
{
    const uint32_t free = bm_ones(bm_lines_for((decoder->first ^ decoder->last) + 1U));
    to->lines = (decoder->mask | ~free) & UINT16_MAX;
    to->flip = (decoder->first | decoder->match) & to->lines;
    to->span = 1;
    const bool is_pattern = decoder->first <= to->flip &&
                            decoder->last >= (uint16_t)(to->flip | ~to->lines) &&
                            (to->flip & decoder->mask) == decoder->match;
    if (!chip || !decoder->through || decoder->space == BANKMAP_PORT_SPACE) {
        return is_pattern;
    }
    const bool frees_low_byte = (to->lines & 0xFC) == 0 && (free & 3) == 3;
    to->span = bm_flash_wake_lines(chip);
    to->lines = (to->lines & 0xFF00) | to->span;
    to->flip = (to->flip & 0xFF00) | (~(uint32_t)chip->unlock[0] & to->span);
    return is_pattern && frees_low_byte;
}

/* Up to four pages: the window's own, then those of one mirror, or those that it writes to. No run
 * of them crosses from one quarter of the addresses to the next, where an outlet may show another
 * mapper. */
static bool plan_pages(const bankmap *mapper, bm_switch_plan *plan, struct bankmap_switch *to)
{
    const bankmap_window *window = &mapper->spec->windows[plan->window];
    bm_lane *lanes = &mapper->circuit.lanes[2 * (size_t)plan->window];
    const uint32_t count = window->size / BM_PAGE_SIZE;
    const uint32_t first = window->places[0].start / BM_PAGE_SIZE;
    if (lanes[BANKMAP_READ].shared_pages != 0 || lanes[BANKMAP_READ].own_pages == 0 || count > 4) {
        return false;
    }
    const bankmap_rule *read = window->rules[BANKMAP_READ];
    const bankmap_rule *write = window->rules[BANKMAP_WRITE];
    plan->slides_writes =
        window->rule_count[BANKMAP_READ] == 1 && window->rule_count[BANKMAP_WRITE] == 1 &&
        (lanes[BANKMAP_WRITE].routes & mapper->circuit.ram_routes) != 0 &&
        read->memory == write->memory && window->place_count == 1 &&
        memcmp(read->bank.fields, write->bank.fields, sizeof *read->bank.fields) == 0;
    uint32_t others = (lanes[BANKMAP_READ].own_pages |
                       (plan->slides_writes ? lanes[BANKMAP_WRITE].own_pages : 0U)) &
                      ~(bm_ones(count) << first);
    const uint32_t other = others != 0 ? (uint32_t)bm_take_lowest32(&(uint32_t){others}) : first;
    to->pages = first;
    if (count > 1 || others != 0) {
        to->pages |= BANKMAP_TWO_RUNS | (count > 1 ? BANKMAP_RUNS_OF_TWO : 0U) |
                     (count > 2 ? first + count - 2 : other) << 16;
    }
    to->mirror = (int32_t)bm_start_of(first) - (int32_t)bm_start_of(other);
    to->bank_size = window->size;
    for (size_t i = 0; i < 2; i++) {
        plan->ranges[i][0] = (uint16_t)bm_start_of(i == 0 ? first : other);
        plan->ranges[i][1] = (uint16_t)(plan->ranges[i][0] + window->size - 1);
        plan->keys[i] = &lanes[plan->slides_writes ? i : 0].key;
    }
    const bool keeps_to_quarters = count == 1 || (count | first | other) % 2 == 0;
    return keeps_to_quarters && (others == 0 || (count <= 2 && others == bm_ones(count) << other));
}

/* Finds the first value at which a check on the register could change its outcome. */
static void plan_calm(bm_fanout fanout, bm_switch_plan *plan)
{
    bm_run_checks(&fanout, 0);
    plan->calm_decoders = fanout.barred_decoders;
    plan->calm_routes = fanout.barred_routes;
    plan->calm_below = UINT32_MAX;
    for (const bm_check *check = fanout.checks; check != fanout.checks_end; check++) {
        const uint32_t edges[] = {check->low, check->low + check->span + 1};
        const uint32_t step = check->mask & (0 - check->mask);
        plan->tested |= check->mask;
        for (size_t i = 0; i < BM_COUNT(edges); i++) {
            if (edges[i] != 0 && edges[i] <= check->mask) {
                plan->calm_below = bm_min(plan->calm_below, bm_max(edges[i] & check->mask, step));
            }
        }
    }
}

/* Whether the register's low bits are the bank of a route that is open to its low values. */
static bool may_slide(const bm_circuit *circuit, const bm_switch_plan *plan, uint8_t reg)
{
    bool found = false;
    for (uint64_t rest = circuit->lanes[2 * (size_t)plan->window].routes & ~plan->calm_routes;
         rest != 0;) {
        found |= circuit->routes[bm_take_lowest(&rest)].slider == reg;
    }
    return found;
}

/* Returns the number of the decoder's switch, or 0 if it cannot have one. */
static uint8_t plan_switch(bankmap *mapper, size_t index)
{
    const bankmap_decoder *decoder = &mapper->spec->decoders[index];
    const bm_fanout *fanout = &mapper->circuit.fanouts[decoder->target];
    const uint32_t windows = (uint32_t)(fanout->reach | (uint32_t)fanout->reach >> 1) & 0x55555555;
    struct bankmap_switch to = {.reg = &mapper->registers.value[decoder->target]};
    bm_switch_plan plan = {.decoder = (uint8_t)index};
    if (mapper->switch_count + 1 == BANKMAP_SWITCH_COUNT || !bm_is_power_of_two(windows) ||
        (bm_condition_signals(&decoder->condition) & BM_BUS_SIGNALS) != 0 ||
        ((mapper->hooked | mapper->gate_control) >> decoder->target & 1) != 0) {
        return 0;
    }
    plan.window = (uint8_t)(bm_take_lowest32(&(uint32_t){windows}) / 2);
    plan_calm(*fanout, &plan);
    const bool reaches_ram = decoder->through && (mapper->circuit.holing >> index & 1) != 0;
    if (reaches_ram || !may_slide(&mapper->circuit, &plan, decoder->target) ||
        !plan_merge(&to, &decoder->value) || !plan_addresses(&to, decoder, mapper->spec->chip) ||
        !plan_pages(mapper, &plan, &to)) {
        return 0;
    }
    to.plan = &mapper->plans[++mapper->switch_count];
    mapper->bus.switches[mapper->switch_count] = to;
    mapper->plans[mapper->switch_count] = plan;
    return mapper->switch_count;
}

static uint64_t candidates_in_slot(const bm_circuit *circuit, size_t slot)
{
    uint64_t high = 0;
    uint64_t low = 0;
    for (size_t i = 0; i < 4; i++) {
        high |= circuit->by_nibble[2][slot % 4 * 4 + i];
        low |= circuit->by_nibble[0][4 * i + slot / 64];
    }
    return circuit->serving[BANKMAP_MEMORY_SPACE][BANKMAP_WRITE] &
           circuit->by_nibble[3][slot / 4 % 16] & high & low;
}

/* A switch's limit follows its lanes, and the checks that bear on them and on it.
 */
static void note_dependence(bankmap *mapper, size_t number)
{
    bm_circuit *circuit = &mapper->circuit;
    const bm_switch_plan *plan = &mapper->plans[number];
    const bm_reach member = (bm_reach)1 << (BM_REACH_SWITCHES + number);
    bm_lane *lanes = &circuit->lanes[2 * (size_t)plan->window];
    lanes[BANKMAP_READ].switches |= 1U << number;
    lanes[BANKMAP_WRITE].switches |= (uint32_t)plan->slides_writes << number;
    for (size_t i = 0; i < mapper->spec->register_count; i++) {
        bm_fanout *fanout = &circuit->fanouts[i];
        if ((fanout->routes & (lanes[BANKMAP_READ].routes | lanes[BANKMAP_WRITE].routes)) != 0 ||
            (fanout->decoders >> plan->decoder & 1) != 0 ||
            i == circuit->latches[plan->decoder].target) {
            fanout->verdict_reach |= member;
        }
    }
}

/* A slot has a switch if one store answers there, beside any sticky ones. */
static uint8_t switch_for(bankmap *mapper, uint64_t candidates, uint8_t *numbers)
{
    uint64_t others = candidates & ~mapper->circuit.sticky;
    if (!bm_is_power_of_two(others) || (others & mapper->circuit.stores) == 0) {
        return 0;
    }
    const size_t index = bm_take_lowest(&others);
    numbers[index] = numbers[index] == BANKMAP_NONE ? plan_switch(mapper, index) : numbers[index];
    mapper->plans[numbers[index]].companions |= candidates & mapper->circuit.sticky;
    return (uint8_t)(numbers[index] * sizeof(struct bankmap_switch) / sizeof(uintptr_t));
}

void bm_plan_switches(bankmap *mapper)
{
    const bm_circuit *circuit = &mapper->circuit;
    uint8_t numbers[BANKMAP_MAX_DECODERS];
    memset(numbers, BANKMAP_NONE, sizeof numbers);
    for (size_t slot = 0; slot < BM_COUNT(mapper->bus.switch_at); slot++) {
        const uint64_t ports = circuit->serving[BANKMAP_PORT_SPACE][BANKMAP_WRITE] &
                               circuit->by_nibble[1][slot / 16] & circuit->by_nibble[0][slot % 16];
        mapper->bus.switch_at[slot] =
            switch_for(mapper, candidates_in_slot(circuit, slot), numbers);
        mapper->port_switch_at[slot] = switch_for(mapper, ports, numbers);
    }
    for (size_t number = 1; number <= mapper->switch_count; number++) {
        note_dependence(mapper, number);
    }
}

/* The banks over which the write would change nothing but its register and its window's bases. */
static uint32_t limit_of(bankmap *mapper, size_t number)
{
    const bm_switch_plan *plan = &mapper->plans[number];
    struct bankmap_switch *to = &mapper->bus.switches[number];
    const bm_reach member = (bm_reach)1 << (BM_REACH_SWITCHES + number);
    const size_t lane = 2 * (size_t)plan->window;
    const bm_lane *lanes = &mapper->circuit.lanes[lane];
    const bm_latch *latch = &mapper->circuit.latches[plan->decoder];
    const uint8_t reg = latch->target;
    bm_fanout *fanout = &mapper->circuit.fanouts[reg];
    fanout->verdict_reach |= member;
    if (fanout->barred_routes != plan->calm_routes ||
        fanout->barred_decoders != plan->calm_decoders) {
        return 0;
    }
    const bm_route *route = bm_route_of(mapper, lane);
    const bool writes_follow =
        plan->slides_writes
            ? lanes[BANKMAP_WRITE].shape == BM_PLAIN && bm_route_of(mapper, lane + 1)->slider == reg
            : (mapper->live_routes & lanes[BANKMAP_WRITE].routes & mapper->circuit.ram_routes) == 0;
    if (route->slider != reg || route->views[BM_WHOLE].shape != BM_PLAIN ||
        lanes[BANKMAP_READ].shape != BM_PLAIN || !writes_follow ||
        (mapper->live_decoders >> plan->decoder & 1) == 0 ||
        (mapper->registers.undefined[reg] & ~latch->keep) != 0 ||
        (plan->companions & ~mapper->idle) != 0) {
        return 0;
    }
    const uint32_t bank_bits = route->bank.first.mask & route->bank_mask & mapper->visible[reg];
    const uint32_t tested = plan->tested & mapper->visible[reg];
    /* A bit that is only tested is kept, so that it exceeds the limit if it is set before or after.
     * With no other tests, the limit then holds whatever the register's verdicts. */
    const uint32_t stray = tested & ~bank_bits;
    const bool guards_itself = stray == tested;
    to->keep = latch->keep | stray;
    to->bank_mask = bank_bits | tested;
    to->origin = route->views[BM_WHOLE].bytes - bm_start_of(to->pages & 0xFF);
    fanout->verdict_reach &= guards_itself ? ~member : UINT64_MAX;
    return bm_min(bm_min(plan->calm_below, route->limit),
                  stray != 0 ? stray & (0 - stray) : UINT32_MAX);
}

void bm_limit_switches(bankmap *mapper, uint32_t switches)
{
    const bool chip_is_awake = mapper->spec->chip && !bm_flash_at_rest(&mapper->flash.state);
    const uint32_t listeners =
        (mapper->outlet ? BANKMAP_COPIED : 0U) | (mapper->on_change ? BANKMAP_REPORTED : 0U);
    while (switches != 0) {
        const size_t number = bm_take_lowest32(&switches);
        struct bankmap_switch *to = &mapper->bus.switches[number];
        to->limit = chip_is_awake ? 0 : limit_of(mapper, number);
        to->pages = (to->pages & ~(uint32_t)(BANKMAP_COPIED | BANKMAP_REPORTED)) | listeners;
    }
}

const struct bankmap_switch *bm_quarter_pager(const bankmap *mapper, uint8_t port, size_t quarter)
{
    const struct bankmap_switch *to = bankmap_switch_in(&mapper->bus, mapper->port_switch_at[port]);
    const bm_switch_plan *plan = to->plan;
    if (to->lines > UINT8_MAX || !bankmap_switch_takes(to, port)) {
        return NULL;
    }
    const uint8_t reg = mapper->circuit.latches[plan->decoder].target;
    const bool is_the_byte = to->scale == 1 && to->take <= UINT8_MAX && plan->tested == 0 &&
                             to->take == bm_ones(mapper->spec->registers[reg].bits);
    const size_t first = 2 * quarter;
    const bool fills_quarter = (to->pages | BANKMAP_REPORTED) ==
                               (BANKMAP_COPIED | BANKMAP_REPORTED | first | BANKMAP_TWO_RUNS |
                                BANKMAP_RUNS_OF_TWO | (first + BANKMAP_PAGE_COUNT) << 16);
    return is_the_byte && fills_quarter ? to : NULL;
}
