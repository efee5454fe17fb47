#include "compare/shape.h"

#include "analysis/notation.h"

enum { ADDRESS_HIGH = 0x100 };

/* 0 for a window that no register moves. */
static uint32_t bank_size(const bankmap_window *window)
{
    uint32_t sizes = 0;
    for (size_t i = 0; i < window->rule_count[BANKMAP_READ]; i++) {
        const bankmap_rule *rule = &window->rules[BANKMAP_READ][i];
        sizes |= rule->bank.field_count != 0 || rule->condition.test_count != 0
                     ? UINT32_C(1) << rule->bank_bits
                     : 0;
    }
    return sizes & (0 - sizes);
}

static bool are_twins(const bankmap_spec *spec, const bankmap_window *a, const bankmap_window *b)
{
    bool twins = a->size == b->size && a->rule_count[BANKMAP_READ] == b->rule_count[BANKMAP_READ];
    for (size_t i = 0; twins && i < a->rule_count[BANKMAP_READ]; i++) {
        const bankmap_rule *x = &a->rules[BANKMAP_READ][i];
        const bankmap_rule *y = &b->rules[BANKMAP_READ][i];
        twins = x->skew == y->skew && strcmp(rule_text(spec, x).s, rule_text(spec, y).s) == 0;
    }
    return twins;
}

/* Of the places that always show the same, the first from 4000h on counts as the source, so that it
 * does not matter which the description calls the mirror. */
static uint16_t source_of(const bankmap_spec *spec, const bankmap_window *window)
{
    uint16_t best = window->places[0].start;
    for (const bankmap_window *other = spec->windows; other != spec->windows + spec->window_count;
         other++) {
        for (size_t i = 0; i < other->place_count; i++) {
            const bankmap_place *place = &other->places[i];
            if (place->answers[BANKMAP_READ] &&
                (uint16_t)(place->start - 0x4000) < (uint16_t)(best - 0x4000) &&
                (other == window || are_twins(spec, window, other))) {
                best = place->start;
            }
        }
    }
    return best;
}

shape shape_of(const bankmap_spec *spec, spot at)
{
    for (uint64_t rest = at.decoders; rest != 0;) {
        const bankmap_action action = spec->decoders[bm_take_lowest(&rest)].action;
        if (action == BANKMAP_GET || action == BANKMAP_DEVICE) {
            return (shape){action == BANKMAP_GET ? SHAPE_REGISTER : SHAPE_DEVICE, 0};
        }
    }
    if (!at.window) {
        return (shape){SHAPE_OPEN, spec->open_bus_is_address ? ADDRESS_HIGH : spec->open_bus};
    }
    const uint16_t distance = (uint16_t)(source_of(spec, at.window) - at.start);
    return distance != 0 ? (shape){SHAPE_MIRROR, distance}
                         : (shape){SHAPE_WINDOW, bank_size(at.window)};
}

text shape_text(shape what, const address_set *where)
{
    text sources = no_text;
    address_run run;
    switch (what.kind) {
    case SHAPE_OPEN:
        return what.detail == ADDRESS_HIGH ? text_of("open bus (the address's high byte)")
                                           : text_of("open bus (%02Xh)", what.detail);
    case SHAPE_REGISTER:
        return text_of("a register that reads back");
    case SHAPE_DEVICE:
        return text_of("a host device");
    case SHAPE_WINDOW:
        return what.detail == 0 ? text_of("a fixed bank")
                                : text_of("its own %s banks", size_text(what.detail).s);
    default:
        for (uint32_t from = 0; address_set_next_run(where, from, &run); from = run.last + 1) {
            text_join(
                &sources, ", ",
                range_text((uint16_t)(run.first + what.detail), (uint16_t)(run.last + what.detail))
                    .s);
        }
        return text_of("a mirror of %s", sources.s);
    }
}
