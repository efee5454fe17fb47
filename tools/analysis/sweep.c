#include "analysis/sweep.h"

#include "engine/geometry.h"

/* The bits that are 1 in every state. */
static uint32_t stuck_bits(const bankmap_spec *spec, size_t index)
{
    const bankmap_register *reg = &spec->registers[index];
    uint32_t bits = reg->power & (reg->kept_on_reset ? UINT32_MAX : reg->reset);
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_value *value = &spec->decoders[i].value;
        if (spec->decoders[i].action == BANKMAP_SET && spec->decoders[i].target == index) {
            bits &= ~bm_field_bits(value) & (~value->driven | value->constant);
        }
    }
    return bm_hook_uses(spec, index) ? 0 : bits;
}

void sweep_begin(sweep *s, const bankmap_spec *spec, uint8_t image_lines)
{
    *s = (sweep){.spec = spec, .in = {.registers = &s->registers, .image_lines = image_lines}};
    for (size_t i = 0; i < spec->register_count; i++) {
        s->fixed[i] = stuck_bits(spec, i);
    }
}

static void vary(sweep *s, const bankmap_field *field)
{
    const uint32_t free = field->signal < BANKMAP_MAX_REGISTERS
                              ? bm_settable_bits(s->spec, field->signal) & ~s->fixed[field->signal]
                              : UINT16_MAX;
    s->varied[field->signal] |= bm_ones(field->width) << field->low & free;
}

void sweep_vary_value(sweep *s, const bankmap_value *value)
{
    for (size_t i = 0; i < value->field_count; i++) {
        vary(s, &value->fields[i]);
    }
}

void sweep_vary_condition(sweep *s, const bankmap_condition *condition)
{
    for (size_t i = 0; i < condition->test_count; i++) {
        const bankmap_field field = bm_tested_field(&condition->tests[i], s->in.image_lines);
        vary(s, &field);
    }
}

bool sweep_is_too_wide(const sweep *s)
{
    int bits = 0;
    for (size_t i = 0; i < SWEEP_SIGNALS; i++) {
        bits += __builtin_popcount(s->varied[i]);
    }
    return bits > SWEEP_MOST_BITS;
}

bool sweep_next(sweep *s)
{
    bool carry = s->started;
    s->started = true;
    for (size_t i = 0; i < SWEEP_SIGNALS; i++) {
        if (carry) {
            s->counter[i] = (s->counter[i] - s->varied[i]) & s->varied[i];
            carry = s->counter[i] == 0;
        }
        if (i < BANKMAP_MAX_REGISTERS) {
            s->registers.value[i] = s->counter[i] | s->fixed[i];
        }
    }
    s->in.data = (uint8_t)s->counter[BANKMAP_DATA_BUS];
    s->in.address = (uint16_t)s->counter[BANKMAP_ADDRESS_BUS];
    return !carry;
}

bool can_both_hold(const bankmap_spec *spec, const bankmap_condition *a, const bankmap_condition *b)
{
    enum { LINES_OF_128_KB = 17 };
    sweep s;
    sweep_begin(&s, spec, LINES_OF_128_KB);
    sweep_vary_condition(&s, a);
    sweep_vary_condition(&s, b);
    if (sweep_is_too_wide(&s)) {
        return true;
    }
    while (sweep_next(&s)) {
        if (bm_holds(a, &s.in) && bm_holds(b, &s.in)) {
            return true;
        }
    }
    return false;
}
