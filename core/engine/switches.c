/* Arms the inline bank switch. A switch is armed on first use, once it is proved that every value
 * below a limit does nothing but move one window. Any other change of state disarms them all. */
#include "engine/instance.h"

void bm_disarm_switches(bankmap *mapper)
{
    for (size_t i = 1; i < BANKMAP_SWITCH_COUNT && mapper->plans[i].decoders != 0; i++) {
        mapper->plans[i].limit = 0;
        mapper->bus.switches[i].limit = 0;
    }
}

/* Whether a decoder stores a constant that is there already, where no switch can disturb it. */
static bool is_settled(const bankmap *mapper, const bankmap_decoder *decoder)
{
    const bankmap_spec *spec = mapper->spec;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *other = &spec->decoders[i];
        if (other->action == BANKMAP_SET && other->target == decoder->target &&
            other->value.field_count != 0) {
            return false;
        }
    }
    const uint32_t driven = decoder->value.driven;
    return (mapper->registers.value[decoder->target] & driven) == decoder->value.constant &&
           (mapper->registers.undefined[decoder->target] & driven) == 0;
}

/* Whether a write that passes through a register is sure to change nothing. */
static bool passes_harmlessly(const bankmap *mapper)
{
    const bankmap_spec *spec = mapper->spec;
    return bm_find_memory(spec, BANKMAP_RAM) == BANKMAP_NONE &&
           bm_find_memory(spec, BANKMAP_BATTERY) == BANKMAP_NONE;
}

/* The one decoder of a set that can change anything, or NULL. */
static const bankmap_decoder *only_writer(const bankmap *mapper, uint64_t decoders)
{
    const bankmap_hook *hook = bm_hook_of(mapper->spec);
    const bankmap_decoder *writer = NULL;
    for (uint64_t rest = decoders & mapper->live; rest != 0;) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&rest)];
        if (decoder->action != BANKMAP_SET || (decoder->through && !passes_harmlessly(mapper)) ||
            (bm_condition_signals(&decoder->condition) & BM_BUS_SIGNALS) != 0 ||
            (hook && hook->write && bm_hook_uses(mapper->spec, decoder->target))) {
            return NULL;
        }
        if (!is_settled(mapper, decoder)) {
            if (writer ||
                (hook && hook->gate && decoder->target == mapper->spec->hook_registers[0])) {
                return NULL;
            }
            writer = decoder;
        }
    }
    return writer;
}

/* The inline merge takes the low data bits to any position, and address bits where they stand. */
static bool plan_merge(struct bankmap_switch *to, const bankmap_value *value)
{
    to->data_scale = 0;
    to->address_bits = 0;
    for (size_t i = 0; i < value->field_count; i++) {
        const bankmap_field *field = &value->fields[i];
        if (field->signal == BANKMAP_DATA_BUS && field->low == 0 && to->data_scale == 0) {
            to->data_scale = UINT32_C(1) << field->to;
        } else if (field->signal == BANKMAP_ADDRESS_BUS && field->low == field->to) {
            to->address_bits |= bm_move_field(field, UINT32_MAX);
        } else {
            return false;
        }
    }
    to->keep = ~value->driven;
    to->take = bm_field_bits(value);
    return value->field_count != 0 && value->constant == 0 &&
           (0xFFU * to->data_scale & to->address_bits) == 0;
}

/* Lowers the limit to the first value at which a test on the register could change its outcome. */
static void respect_tests(const bankmap *mapper, const bankmap_condition *condition, uint8_t reg,
                          struct bankmap_switch *to)
{
    for (size_t i = 0; i < condition->test_count; i++) {
        const bankmap_test *test = &condition->tests[i];
        if (test->signal == reg) {
            const bankmap_field field = bm_tested_field(test, mapper->image_lines);
            to->bank_mask |= bm_ones(field.width) << field.low;
            to->limit = bm_min(to->limit, bm_max(test->operand, 1) << field.low);
        }
    }
}

/* Respects every test on the register, and returns the one window whose bank it gives. */
static uint8_t only_window(const bankmap *mapper, uint8_t reg, struct bankmap_switch *to)
{
    const bankmap_spec *spec = mapper->spec;
    uint64_t users = 0;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        respect_tests(mapper, &spec->decoders[i].condition, reg, to);
    }
    for (size_t w = 0; w < spec->window_count; w++) {
        for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
            for (size_t i = 0; i < spec->windows[w].rule_count[way]; i++) {
                const bankmap_rule *rule = &spec->windows[w].rules[way][i];
                respect_tests(mapper, &rule->condition, reg, to);
                users |= (bm_value_signals(&rule->bank) >> reg & 1) << w;
            }
        }
    }
    return bm_is_power_of_two(users) ? (uint8_t)bm_take_lowest(&users) : BANKMAP_NONE;
}

/* The inline switch stores one or two pages, in one or two places. */
static bool plan_pages(bankmap *mapper, const bankmap_window *window, struct bankmap_switch *to)
{
    uintptr_t *bases = mapper->bus.pages[BANKMAP_READ].base;
    const bankmap_place *mirror = &window->places[0];
    for (size_t i = 1; i < window->place_count; i++) {
        if (window->places[i].answers[BANKMAP_READ]) {
            if (mirror != &window->places[0]) {
                return false;
            }
            mirror = &window->places[i];
        }
    }
    const uint32_t start = window->places[0].start;
    if (((start | mirror->start | window->size) & (BM_PAGE_SIZE - 1)) != 0 ||
        window->size > 2 * BM_PAGE_SIZE) {
        return false;
    }
    to->pages[0] = &bases[start >> BANKMAP_PAGE_BITS];
    to->pages[1] = &bases[(start + window->size - 1) >> BANKMAP_PAGE_BITS];
    to->pages[2] = &bases[mirror->start >> BANKMAP_PAGE_BITS];
    to->pages[3] = &bases[(mirror->start + window->size - 1) >> BANKMAP_PAGE_BITS];
    to->mirror = (uintptr_t)start - mirror->start;
    return true;
}

/* The bank must be the register's low bits, over whole banks that no write pointer follows. */
static bool plan_bank(const bankmap *mapper, const bankmap_window *window, uint8_t reg,
                      struct bankmap_switch *to)
{
    const bm_inputs in = bm_inputs_of(mapper, 0, 0);
    const bm_selection read = bm_select(window, BANKMAP_READ, 0, &in);
    const bm_selection write = bm_select(window, BANKMAP_WRITE, 0, &in);
    const bankmap_rule *rule = read.rule;
    if (!rule || (write.rule && write.rule->memory != mapper->flash_memory) ||
        (read.undefined | write.undefined) != 0 || window->size != UINT32_C(1) << rule->bank_bits) {
        return false;
    }
    const bankmap_field *field = &rule->bank.fields[0];
    if (rule->bank.field_count != 1 || rule->bank.constant != 0 || field->signal != reg ||
        field->low != 0 || field->to != 0) {
        return false;
    }
    const bm_memory *memory = &mapper->memories[rule->memory];
    uint32_t bank_bits = bm_ones(field->width);
    if (memory->geometry.past_end == BANKMAP_PAST_END_WRAP) {
        bank_bits &= memory->geometry.wrap_mask >> rule->bank_bits;
    }
    to->bank_mask = (to->bank_mask | bank_bits) & bm_visible_bits(&mapper->registers, reg);
    to->limit = bm_min(to->limit, memory->present >> rule->bank_bits);
    to->limit = to->limit > bank_bits ? bank_bits + 1 : to->limit;
    to->bank_size = window->size;
    to->origin = (uintptr_t)memory->bytes - window->places[0].start;
    return true;
}

static void arm(bankmap *mapper, bm_switch_plan *plan, struct bankmap_switch *armed)
{
    const bankmap_decoder *writer = only_writer(mapper, plan->decoders);
    struct bankmap_switch to = {.limit = UINT32_MAX};
    if (!writer || !bm_flash_at_rest(&mapper->flash) || !plan_merge(&to, &writer->value) ||
        (mapper->registers.undefined[writer->target] & writer->value.driven) != 0) {
        return;
    }
    plan->window = only_window(mapper, writer->target, &to);
    if (plan->window == BANKMAP_NONE) {
        return;
    }
    const bankmap_window *window = &mapper->spec->windows[plan->window];
    to.reg = &mapper->registers.value[writer->target];
    if (plan_pages(mapper, window, &to) && plan_bank(mapper, window, writer->target, &to) &&
        (*to.reg & to.bank_mask) < to.limit) {
        plan->limit = to.limit;
        *armed = to;
        /* The inline write cannot report, so a host that listens takes the switch from here. */
        armed->limit = mapper->on_change ? 0 : to.limit;
    }
}

bool bm_switch(bankmap *mapper, uint16_t address, uint8_t value)
{
    const size_t route = bankmap_route(&mapper->bus, address);
    bm_switch_plan *plan = &mapper->plans[route];
    struct bankmap_switch *to = &mapper->bus.switches[route];
    if (route != 0 && plan->limit == 0) {
        arm(mapper, plan, to);
    }
    if (!bankmap_try_switch(to, plan->limit, address, value)) {
        return false;
    }
    bm_report_window(mapper, plan->window);
    return true;
}
