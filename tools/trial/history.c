#include "trial/history.h"

#include "engine/resolve.h"

void history_start(history *h, const bankmap *mapper)
{
    memset(h, 0, sizeof *h);
    h->mapper = mapper;
    h->known = mapper->registers;
}

uint64_t history_stores(const history *h, const step *s)
{
    const bankmap *mapper = h->mapper;
    const bankmap_space space = step_space(s->kind);
    const bankmap_direction direction = step_gets_a_byte(s) ? BANKMAP_READ : BANKMAP_WRITE;
    const bm_inputs in = {&h->known, s->address, s->value,
                          bm_lines_for((uint32_t)mapper->setup.image_size)};
    uint64_t found = 0;
    uint64_t rest = s->kind < STEP_WAIT ? bm_decoders_at(mapper, space, direction, s->address) : 0;
    while (rest != 0) {
        const size_t i = bm_take_lowest(&rest);
        const bankmap_decoder *d = &mapper->spec->decoders[i];
        found |= (uint64_t)(bm_is_store(d) && (s->kind != STEP_SNOOP || d->any_slot) &&
                            bm_holds(&d->condition, &in))
                 << i;
    }
    return found;
}

void history_add(history *h, const event *e, uint64_t stores)
{
    const bankmap_spec *spec = h->mapper->spec;
    const bm_registers *now = &h->mapper->registers;
    while (stores != 0) {
        h->stored[bm_take_lowest(&stores)] = *e;
    }
    for (size_t i = 0; i < spec->register_count; i++) {
        if (e->kind == STEP_POWER || (e->kind == STEP_RESET && !spec->registers[i].kept_on_reset) ||
            (h->known.value[i] != now->value[i] && spec->hook_name && bm_hook_computes(spec, i))) {
            h->changed[i] = *e;
        }
        h->known.value[i] = now->value[i];
    }
    h->known.gate_closed = now->gate_closed;
}

static const event *later(const event *a, const event *b)
{
    return a->number > b->number ? a : b;
}

static const event *setter_of(const history *h, size_t reg, uint32_t bits, const event *latest)
{
    const bankmap_spec *spec = h->mapper->spec;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *d = &spec->decoders[i];
        latest = d->target == reg && (d->value.driven & bits) != 0 ? later(&h->stored[i], latest)
                                                                   : latest;
    }
    return bits != 0 && reg < spec->register_count ? later(&h->changed[reg], latest) : latest;
}

const event *history_setter(const history *h, uint16_t address, uint32_t offset_bits,
                            const event *latest)
{
    const bm_target target = bm_resolve(h->mapper, BANKMAP_READ, address);
    if (target.lane != BANKMAP_NONE && (offset_bits == UINT32_MAX || !target.rule)) {
        const bankmap_window *window = &h->mapper->spec->windows[target.lane / 2];
        for (uint32_t rest = bm_window_signals(window, BANKMAP_READ); rest != 0;) {
            latest = setter_of(h, bm_take_lowest32(&rest), UINT32_MAX, latest);
        }
    }
    for (size_t i = 0; target.rule && i < target.rule->bank.field_count; i++) {
        const bankmap_field *f = &target.rule->bank.fields[i];
        /* A carry may come from any bit of a term. */
        const uint32_t bits =
            f->sign == BANKMAP_PLACED ? offset_bits >> target.rule->bank_bits >> f->to : UINT32_MAX;
        latest = setter_of(h, f->signal, (bits & bm_ones(f->width)) << f->low, latest);
    }
    return latest;
}
