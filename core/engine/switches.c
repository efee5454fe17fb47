/* Arms the inline bank switch. A switch is armed on first use, once it is proved that every value
 * below a limit does nothing but move one window. Any other change of state disarms them all. */
#include "engine/instance.h"

enum { SLOT_SIZE = 0x800, SLOT_LOW_LINES = 3 };

void bm_disarm_switches(bankmap *mapper)
{
    for (uint64_t rest = mapper->plans.armed; rest != 0;) {
        mapper->bus.switches[bm_take_lowest(&rest)].span = 0;
    }
    mapper->plans.armed = 0;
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

/* The one decoder of a set that can change anything, or NULL. */
static const bankmap_decoder *only_writer(const bankmap *mapper, uint64_t decoders)
{
    const bankmap_hook *hook = bm_hook_of(mapper->spec);
    const bankmap_decoder *writer = NULL;
    for (uint64_t rest = decoders & mapper->live; rest != 0;) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&rest)];
        if (decoder->action != BANKMAP_SET || (decoder->through && mapper->has_ram) ||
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

/* The inline merge sees A[15:8] and D as one word, and shifts all that it takes by one amount. */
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
    return value->field_count != 0 && value->constant == 0;
}

/* Takes the one address, or all those of its slot if the same decoders answer at each. An address
 * that could wake the flash chip is made the highest value of its lines, just outside the span. */
static bool plan_addresses(const bankmap *mapper, uint32_t address, bool whole_slot,
                           struct bankmap_switch *to)
{
    const uint32_t start = address & ~(uint32_t)(SLOT_SIZE - 1);
    const uint32_t first = start | (address & SLOT_LOW_LINES);
    const bankmap_chip *chip = mapper->spec->chip;
    for (uint64_t rest = mapper->live & mapper->serving[BANKMAP_MEMORY_SPACE][BANKMAP_WRITE];
         rest != 0;) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&rest)];
        if (bm_decodes(decoder, start, SLOT_SIZE) &&
            ((address ^ decoder->match) & decoder->mask & SLOT_LOW_LINES) == 0 &&
            (decoder->first > first || decoder->last < first + SLOT_SIZE - 1 - SLOT_LOW_LINES ||
             (decoder->mask & (SLOT_SIZE - 1 - SLOT_LOW_LINES)) != 0)) {
            whole_slot = false;
        }
    }
    const uint32_t wake_lines = chip ? bm_flash_wake_lines(chip) : 0;
    const uint32_t awake = chip ? ~(uint32_t)chip->unlock[0] & wake_lines : 0;
    to->flip = whole_slot ? start | awake : address;
    to->lines = whole_slot ? (UINT16_MAX - SLOT_SIZE + 1) | wake_lines : UINT16_MAX;
    to->span = whole_slot && chip ? wake_lines : 1;
    return !chip || (((address ^ awake) & wake_lines) != wake_lines &&
                     bm_flash_at_rest(&mapper->flash.state));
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
static bool plan_pages(const bankmap_window *window, struct bankmap_switch *to)
{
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
    to->pages[0] = (uint8_t)(start / BM_PAGE_SIZE);
    to->pages[1] = (uint8_t)((start + window->size - 1) / BM_PAGE_SIZE);
    to->pages[2] = (uint8_t)(mirror->start / BM_PAGE_SIZE);
    to->pages[3] = (uint8_t)((mirror->start + window->size - 1) / BM_PAGE_SIZE);
    to->mirror = (int32_t)start - mirror->start;
    return true;
}

/* The bank must be the register's low bits, over whole banks that no write pointer follows. */
static bool plan_bank(const bankmap *mapper, const bankmap_window *window, uint8_t reg,
                      struct bankmap_switch *to, uint8_t *shown)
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
    to->limit = to->limit > bank_bits ? bank_bits + 1 : to->limit;
    *shown = rule->memory;
    to->bank_size = window->size;
    to->origin = (uintptr_t)memory->bytes - window->places[0].start;
    return true;
}

/* The page base for a bank that is whole in memory, or wholly past the image's end. Otherwise 0. */
static uintptr_t base_of(const bankmap *mapper, const struct bankmap_switch *to, uint8_t index,
                         uint32_t bank)
{
    const bm_memory *memory = &mapper->memories[index];
    const uint64_t offset = (uint64_t)bank * to->bank_size;
    if (offset + to->bank_size <= memory->present) {
        return to->origin + (uintptr_t)offset;
    }
    const bool is_blank = offset >= memory->present && mapper->setup.blank &&
                          memory->geometry.past_end == BANKMAP_PAST_END_WRAP &&
                          (!memory->cells || index == mapper->flash_memory);
    return is_blank ? (uintptr_t)mapper->setup.blank - (uintptr_t)to->pages[0] * BM_PAGE_SIZE : 0;
}

static void install(bankmap *mapper, uint16_t address, const struct bankmap_switch *to)
{
    mapper->bus.switches[bankmap_switch_slot(address)] = *to;
    mapper->plans.armed |= UINT32_C(1) << bankmap_switch_slot(address);
}

static bool arm(bankmap *mapper, uint16_t address)
{
    const bankmap_decoder *writer =
        only_writer(mapper, bm_decoders_at(mapper, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE, address));
    if (!writer || (mapper->registers.undefined[writer->target] & writer->value.driven) != 0) {
        return false;
    }
    struct bankmap_switch to = {.limit = UINT32_MAX,
                                .reg = &mapper->registers.value[writer->target]};
    const uint8_t index = only_window(mapper, writer->target, &to);
    uint8_t memory = 0;
    if (index == BANKMAP_NONE || !plan_merge(&to, &writer->value) ||
        !plan_addresses(mapper, address, true, &to)) {
        return false;
    }
    const bankmap_window *window = &mapper->spec->windows[index];
    if (!plan_pages(window, &to) || !plan_bank(mapper, window, writer->target, &to, &memory) ||
        (*to.reg & to.bank_mask) >= to.limit ||
        base_of(mapper, &to, memory, *to.reg & to.bank_mask) == 0) {
        return false;
    }
    const size_t slot = bankmap_switch_slot(address);
    mapper->plans.last[slot] = (uint16_t)bm_min(to.limit - 1, UINT16_MAX);
    mapper->plans.window[slot] = index;
    mapper->plans.memory[slot] = memory;
    /* The inline write cannot report, so a host that listens takes every switch from here. */
    to.limit =
        mapper->on_change
            ? 0
            : bm_min(to.limit, mapper->memories[memory].present >> bm_lines_for(to.bank_size));
    install(mapper, address, &to);
    return true;
}

bool bm_switch(bankmap *mapper, uint16_t address, uint8_t value)
{
    const size_t slot = bankmap_switch_slot(address);
    const struct bankmap_switch *to = &mapper->bus.switches[slot];
    if (!bankmap_switch_takes(to, address) && !arm(mapper, address)) {
        return false;
    }
    if (to->bank_size == 0) {
        return true;
    }
    const uint32_t stored = bankmap_switch_merge(to, address, value);
    const uint32_t bank = stored & to->bank_mask;
    const uintptr_t base = base_of(mapper, to, mapper->plans.memory[slot], bank);
    if (bank > mapper->plans.last[slot] || base == 0) {
        return false;
    }
    bankmap_switch_move(&mapper->bus, to, stored, base);
    bm_report_window(mapper, mapper->plans.window[slot]);
    return true;
}

void bm_drop_writes(bankmap *mapper, uint16_t address)
{
    struct bankmap_switch to = {.reg = mapper->registers.value};
    if ((bm_decoders_at(mapper, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE, address) & mapper->live) ==
            0 &&
        plan_addresses(mapper, address, false, &to)) {
        install(mapper, address, &to);
    }
}
