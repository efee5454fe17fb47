#include "engine/logic.h"

static uint32_t signal_value(const bm_inputs *in, uint8_t signal)
{
    if (signal < BANKMAP_MAX_REGISTERS) {
        return in->registers->value[signal] & bm_visible_bits(in->registers, signal);
    }
    return signal == BANKMAP_DATA_BUS ? in->data : in->address;
}

static uint32_t signal_undefined(const bm_inputs *in, uint8_t signal)
{
    if (signal < BANKMAP_MAX_REGISTERS) {
        return in->registers->undefined[signal] & bm_visible_bits(in->registers, signal);
    }
    return 0;
}

uint32_t bm_combine(const bankmap_value *value, const uint32_t *signals, const uint32_t *visible)
{
    /* The placed fields gather in the low half, and the sum in the high one. */
    static const uint64_t weights[] = {[BANKMAP_PLACED] = 1,
                                       [BANKMAP_ADDED] = UINT64_C(1) << 32,
                                       [BANKMAP_SUBTRACTED] = UINT64_MAX << 32};
    uint64_t both = 0;
    for (const bankmap_field *field = value->fields; field != value->fields + value->field_count;
         field++) {
        both += weights[field->sign] *
                bm_move_field(field, signals[field->signal] & visible[field->signal]);
    }
    return value->constant ^ (uint32_t)both ^
           (((uint32_t)(both >> 32) + value->addend) & value->sum_bits);
}

uint32_t bm_evaluate(const bankmap_value *value, const bm_inputs *in)
{
    uint32_t signals[BM_SIGNALS];
    for (size_t i = 0; i < value->field_count; i++) {
        signals[value->fields[i].signal] = signal_value(in, value->fields[i].signal);
    }
    return bm_combine(value, signals, signals);
}

uint32_t bm_undefined_bits(const bankmap_value *value, const bm_inputs *in)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < value->field_count; i++) {
        const bankmap_field *field = &value->fields[i];
        const uint32_t undefined = bm_move_field(field, signal_undefined(in, field->signal));
        /* In a sum, a carry takes it to every higher bit. */
        bits |= field->sign == BANKMAP_PLACED ? undefined
                                              : (undefined | (0 - undefined)) & value->sum_bits;
    }
    return bits;
}

bankmap_field bm_tested_field(const bankmap_test *test, uint8_t image_lines)
{
    bankmap_field field = {.signal = test->signal, .low = test->low, .width = test->width};
    if (test->above_image) {
        field.low = (uint8_t)(image_lines > test->low ? image_lines - test->low : 0);
    }
    return field;
}

bool bm_test_holds(const bankmap_test *test, const bm_inputs *in)
{
    const bankmap_field field = bm_tested_field(test, in->image_lines);
    const uint32_t value = bm_move_field(&field, signal_value(in, test->signal));
    switch (test->relation) {
    case BANKMAP_EQUAL:
        return value == test->operand;
    case BANKMAP_UNEQUAL:
        return value != test->operand;
    case BANKMAP_BELOW:
        return value < test->operand;
    default:
        return value >= test->operand;
    }
}

bool bm_holds(const bankmap_condition *condition, const bm_inputs *in)
{
    for (size_t i = 0; i < condition->test_count; i++) {
        if (!bm_test_holds(&condition->tests[i], in)) {
            return false;
        }
    }
    return true;
}

/* A condition is undefined when a test reads undefined bits and no other test rules it out. */
static bool is_undefined(const bankmap_condition *condition, const bm_inputs *in)
{
    bool undefined = false;
    for (size_t i = 0; i < condition->test_count; i++) {
        const bankmap_field field = bm_tested_field(&condition->tests[i], in->image_lines);
        if (bm_move_field(&field, signal_undefined(in, field.signal)) != 0) {
            undefined = true;
        } else if (!bm_test_holds(&condition->tests[i], in)) {
            return false;
        }
    }
    return undefined;
}

bm_selection bm_select(const bankmap_window *window, bankmap_direction direction, uint32_t position,
                       const bm_inputs *in)
{
    bm_selection selection = {0};
    for (size_t i = 0; i < window->rule_count[direction]; i++) {
        const bankmap_rule *rule = &window->rules[direction][i];
        selection.undefined |= is_undefined(&rule->condition, in) ? UINT64_MAX : 0;
        if (bm_holds(&rule->condition, in)) {
            selection.rule = rule->memory == BANKMAP_NONE ? NULL : rule;
            selection.offset = (uint64_t)bm_evaluate(&rule->bank, in) << rule->bank_bits |
                               ((rule->skew + position) & bm_ones(rule->bank_bits));
            selection.undefined |= (uint64_t)bm_undefined_bits(&rule->bank, in) << rule->bank_bits;
            break;
        }
    }
    return selection;
}

uint8_t bm_open_bus(const bankmap_spec *spec, uint16_t address)
{
    return spec->open_bus_is_address ? (uint8_t)(address >> 8) : spec->open_bus;
}

uint8_t bm_read_back(const bankmap_spec *spec, const bankmap_decoder *decoder, const bm_inputs *in)
{
    const uint32_t floating = bm_open_bus(spec, in->address) & ~decoder->value.driven;
    return (uint8_t)(bm_evaluate(&decoder->value, in) | floating);
}

uint32_t bm_value_signals(const bankmap_value *value)
{
    uint32_t signals = 0;
    for (size_t i = 0; i < value->field_count; i++) {
        signals |= UINT32_C(1) << value->fields[i].signal;
    }
    return signals;
}

uint32_t bm_condition_signals(const bankmap_condition *condition)
{
    uint32_t signals = 0;
    for (size_t i = 0; i < condition->test_count; i++) {
        signals |= UINT32_C(1) << condition->tests[i].signal;
    }
    return signals;
}

uint32_t bm_window_signals(const bankmap_window *window, bankmap_direction direction)
{
    uint32_t signals = 0;
    for (size_t i = 0; i < window->rule_count[direction]; i++) {
        const bankmap_rule *rule = &window->rules[direction][i];
        signals |= bm_value_signals(&rule->bank) | bm_condition_signals(&rule->condition);
    }
    return signals;
}

uint32_t bm_field_bits(const bankmap_value *value)
{
    uint32_t bits = value->sum_bits;
    for (size_t i = 0; i < value->field_count; i++) {
        bits |= bm_move_field(&value->fields[i], UINT32_MAX);
    }
    return bits;
}

uint32_t bm_bits_taken(const bankmap_value *value, uint8_t signal)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < value->field_count; i++) {
        const bankmap_field *field = &value->fields[i];
        bits |= field->signal == signal ? bm_ones(field->width) << field->low : 0;
    }
    return bits;
}

uint32_t bm_bits_read(const bankmap_decoder *decoder, uint8_t signal)
{
    uint32_t bits = bm_bits_taken(&decoder->value, signal);
    for (size_t i = 0; i < decoder->condition.test_count; i++) {
        const bankmap_test *test = &decoder->condition.tests[i];
        bits |= test->signal == signal ? bm_ones(test->width) << test->low : 0;
    }
    return bits;
}

const bankmap_rule *bm_nth_rule(const bankmap_spec *spec, size_t index)
{
    for (size_t i = 0; i < spec->window_count; i++) {
        const bankmap_window *window = &spec->windows[i];
        for (size_t way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
            if (index < window->rule_count[way]) {
                return &window->rules[way][index];
            }
            index -= window->rule_count[way];
        }
    }
    return NULL;
}
