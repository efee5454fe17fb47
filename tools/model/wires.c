#include "model/wires.h"

static bool has_gate(const bankmap_spec *spec)
{
    const bankmap_hook *hook = bm_hook_of(spec);
    return hook && hook->gate && spec->registers[spec->hook_registers[0]].bits <= WIDEST_GATE;
}

const char *opaque_hook(const bankmap_spec *spec)
{
    const bankmap_hook *hook = bm_hook_of(spec);
    return hook && (hook->write || bm_sees_accesses(hook) || (hook->gate && !has_gate(spec)))
               ? spec->hook_name
               : NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): each call takes off a bit of the index */
word looked_up(const word *index, const uint32_t *values, size_t count)
{
    if (count <= 1) {
        return word_of(*values);
    }
    uint32_t top = 0;
    while ((size_t)2 << top < count) {
        top++;
    }
    const size_t half = (size_t)1 << top;
    const word rest = word_field(index, 0, top, 0);
    bdd is_beyond = NEVER;
    for (uint32_t bit = top + 1; bit < WORD_BITS; bit++) {
        is_beyond = bdd_or(is_beyond, index->bit[bit]);
    }
    return word_if(is_beyond, word_of(values[count - 1]),
                   word_if(index->bit[top], looked_up(&rest, values + half, count - half),
                           looked_up(&rest, values, half)));
}

void wires_settle(wires *w)
{
    const bankmap_spec *spec = w->spec;
    memcpy(w->signals, w->stored, sizeof w->stored);
    if (has_gate(spec)) {
        const bankmap_hook *hook = bm_hook_of(spec);
        const uint32_t count = 1U << spec->registers[spec->hook_registers[0]].bits;
        uint32_t masks[1 << WIDEST_GATE] = {0};
        for (uint32_t control = 0; control < count; control++) {
            masks[control] = hook->gate(hook->context, control);
        }
        const word open = looked_up(&w->stored[spec->hook_registers[0]], masks, count);
        for (size_t i = 1; i < spec->hook_register_count; i++) {
            w->signals[spec->hook_registers[i]] =
                word_and(w->stored[spec->hook_registers[i]], open);
        }
    }
}

word wires_value(const wires *w, const bankmap_value *value)
{
    word placed = word_of(value->constant);
    word sum = word_of(value->addend);
    for (const bankmap_field *f = value->fields; f != value->fields + value->field_count; f++) {
        const word bits = word_field(&w->signals[f->signal], f->low, f->width, f->to);
        if (f->sign != BANKMAP_PLACED) {
            sum = word_and((f->sign == BANKMAP_ADDED ? word_add : word_subtract)(sum, bits),
                           word_of(value->sum_bits));
        }
        for (uint32_t i = f->to; f->sign == BANKMAP_PLACED && i < f->to + f->width; i++) {
            placed.bit[i] = bdd_xor(placed.bit[i], bits.bit[i]);
        }
    }
    return word_or(placed, word_and(sum, word_of(value->sum_bits)));
}

static word tested_word(const wires *w, const bankmap_test *test)
{
    const word *signal = &w->signals[test->signal];
    word tested = word_field(signal, test->low, test->width, 0);
    for (uint8_t lines = 0; test->above_image && lines < WORD_BITS; lines++) {
        tested = word_if(word_matches(&w->image_lines, UINT32_MAX, lines),
                         word_field(signal, bm_tested_field(test, lines).low, 1, 0), tested);
    }
    return tested;
}

bdd wires_hold(const wires *w, const bankmap_condition *condition)
{
    bdd all = ALWAYS;
    for (const bankmap_test *t = condition->tests; t != condition->tests + condition->test_count;
         t++) {
        const bool is_order = t->relation == BANKMAP_BELOW || t->relation == BANKMAP_AT_LEAST;
        const word tested = tested_word(w, t);
        const word operand = word_of(t->operand);
        const bdd holds = is_order ? word_is_below(tested, operand) : word_equals(tested, operand);
        all = bdd_and(all, t->relation == BANKMAP_UNEQUAL || t->relation == BANKMAP_AT_LEAST
                               ? bdd_not(holds)
                               : holds);
    }
    return all;
}

void wires_store(wires *w, uint64_t decoders)
{
    while (decoders != 0) {
        const bankmap_decoder *d = &w->spec->decoders[bm_take_lowest(&decoders)];
        if (bm_is_store(d)) {
            word *reg = &w->stored[d->target];
            const word kept = word_and(*reg, word_of(~d->value.driven));
            *reg = word_if(wires_hold(w, &d->condition), word_or(kept, wires_value(w, &d->value)),
                           *reg);
        }
    }
    wires_settle(w);
}

void wires_reset(wires *w, const word *picks)
{
    for (size_t i = 0; i < w->spec->register_count; i++) {
        const bankmap_register *reg = &w->spec->registers[i];
        if (picks[i].bit[0] != NEVER) {
            w->stored[i] = picks[i];
        } else if (!reg->kept_on_reset) {
            w->stored[i] = reg->reset_value.field_count != 0 ? wires_value(w, &reg->reset_value)
                                                             : word_of(reg->reset);
        }
    }
    wires_settle(w);
}

bdd decoded_by(const bankmap_decoder *decoder, const word *address)
{
    const bdd is_outside = bdd_or(word_is_below(*address, word_of(decoder->first)),
                                  word_is_below(word_of(decoder->last), *address));
    return bdd_without(word_matches(address, decoder->mask, decoder->match), is_outside);
}
