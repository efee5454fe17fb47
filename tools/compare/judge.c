#include "compare/judge.h"

#include "analysis/profile.h"
#include "engine/flash.h"

enum { NO_EFFECT = EFFECTS };

site site_of(const pair *p, const partition *sites, bankmap_direction direction, uint32_t index,
             uint8_t data)
{
    const address_class *members = class_at(sites, index);
    site made = {.direction = direction,
                 .index = index,
                 .first = members->first,
                 .last = members->last,
                 .data = data};
    for (side s = SIDE_A; s < SIDES; s++) {
        made.decoders[s] = members->key.decoders[s];
        for (bankmap_direction way = BANKMAP_READ; way <= direction; way++) {
            uint32_t start = 0;
            made.windows[s][way] = window_at(p->sides[s].spec, way, made.first, &start);
            made.positions[s][way] = made.first - start;
        }
    }
    return made;
}

/* The part of a sight that needs no memory's size. */
typedef struct route {
    bm_selection selection;
    sight settled; /* where no rule applies */
} route;

static route find_route(const pair *p, side s, const site *at, bankmap_direction way,
                        const bm_registers *registers, size_t size)
{
    const pair_side *of = &p->sides[s];
    const bm_inputs in = {registers, (uint16_t)at->first, way == BANKMAP_WRITE ? at->data : 0,
                          p->lines[size]};
    uint64_t firing = bm_firing(
        of->spec, at->decoders[s] & (way == BANKMAP_READ ? of->readers : of->blockers), &in);
    route found = {.settled.value = open_bus_of(of->spec)};
    if (firing == 0 && at->windows[s][way]) {
        found.selection = bm_select(at->windows[s][way], way, at->positions[s][way], &in);
        found.settled.undefined = found.selection.undefined != 0 ? UINT32_MAX : 0;
    } else if (firing != 0 && way == BANKMAP_READ) {
        const bankmap_decoder *decoder = &of->spec->decoders[bm_take_lowest(&firing)];
        found.settled = (sight){.kind = SEES_DEVICE};
        if (decoder->action == BANKMAP_GET) {
            found.settled.kind = SEES_REGISTER;
            found.settled.value = found.settled.chosen = bm_read_back(of->spec, decoder, &in);
            found.settled.undefined = bm_undefined_bits(&decoder->value, &in);
        }
    }
    return found;
}

static sight follow(const pair *p, side s, const route *r, bankmap_direction way, size_t size)
{
    const pair_side *of = &p->sides[s];
    const bankmap_rule *rule = r->selection.rule;
    sight seen = r->settled;
    if (!rule) {
        return seen;
    }
    const bm_geometry *geometry = &of->geometry[rule->memory][size];
    const bankmap_memory_type type = of->spec->memories[rule->memory].type;
    const uint32_t lines =
        geometry->past_end == BANKMAP_PAST_END_OPEN ? UINT32_MAX : bm_wrap_mask(geometry, rule);
    const uint32_t offset = bm_wrap(geometry, rule, r->selection.offset);
    const bool holds_image = rule->memory == of->image_memory;
    seen.memory = rule->memory;
    seen.past_end = holds_image && r->selection.offset >= p->sizes[size];
    seen.chosen = (uint32_t)r->selection.offset & lines;
    seen.undefined = r->selection.undefined == UINT64_MAX
                         ? UINT32_MAX
                         : (uint32_t)r->selection.undefined & lines;
    if (offset == BM_OUTSIDE &&
        (type != BANKMAP_ROM || geometry->past_end == BANKMAP_PAST_END_OPEN)) {
        return seen;
    }
    seen.value = offset;
    if (way == BANKMAP_WRITE) {
        seen.kind = type == BANKMAP_FLASH ? SEES_IMAGE : SEES_RAM;
    } else if (holds_image && offset < p->sizes[size]) {
        seen.kind = SEES_IMAGE;
    } else if (type == BANKMAP_ROM || type == BANKMAP_FLASH) {
        seen.kind = SEES_GAP;
        seen.value = 0xFF;
    } else {
        seen.kind = SEES_RAM;
    }
    return seen;
}

sight look(const pair *p, side s, const site *at, const bm_registers *registers, size_t size)
{
    const route r = find_route(p, s, at, at->direction, registers, size);
    return follow(p, s, &r, at->direction, size);
}

static bool same_memory(const pair *p, const sight *a, const sight *b)
{
    return p->sides[SIDE_A].rank[a->memory] == p->sides[SIDE_B].rank[b->memory];
}

static uint32_t undefined_effect(const pair *p, const sight *a, const sight *b)
{
    if ((b->undefined & ~a->undefined) != 0) {
        return a->kind == SEES_OPEN && a->undefined == 0 && !a->past_end ? ADDED : UNDEFINED_ON_B;
    }
    if (((a->chosen ^ b->chosen) & ~a->undefined) == 0 &&
        (a->undefined == UINT32_MAX || same_memory(p, a, b))) {
        return a->undefined == b->undefined ? NO_EFFECT : UNDEFINED_ON_A;
    }
    return OTHER_BANK;
}

static uint32_t read_effect(const pair *p, const sight *a, const sight *b)
{
    if ((a->undefined | b->undefined) != 0) {
        return undefined_effect(p, a, b);
    }
    const bool both_bytes = a->kind <= SEES_REGISTER && b->kind <= SEES_REGISTER;
    if (a->value == b->value && (both_bytes || (a->kind == b->kind && same_memory(p, a, b)))) {
        return NO_EFFECT;
    }
    if (a->past_end) {
        return PAST_END;
    }
    if (a->kind == SEES_OPEN) {
        return b->kind == SEES_OPEN ? OTHER_KIND : ADDED;
    }
    const bool ends_early = a->kind == SEES_IMAGE && b->past_end;
    return a->kind == b->kind || ends_early ? OTHER_BANK : OTHER_KIND;
}

static uint32_t write_effect(const pair *p, const sight *a, const sight *b)
{
    const bankmap_spec *of_a = p->sides[SIDE_A].spec;
    const bankmap_spec *of_b = p->sides[SIDE_B].spec;
    if (a->undefined == UINT32_MAX || b->undefined == UINT32_MAX ||
        (a->kind == SEES_OPEN && b->kind == SEES_OPEN)) {
        return NO_EFFECT;
    }
    if (a->kind == SEES_OPEN) {
        return b->kind == SEES_IMAGE ? FLASH_ADDED : STORE_ADDED;
    }
    if (b->kind == SEES_OPEN) {
        return STORE_LOST;
    }
    if (((a->value ^ b->value) & ~a->undefined) != 0 || !same_memory(p, a, b) ||
        of_a->memories[a->memory].type != of_b->memories[b->memory].type ||
        bm_is_protected(&of_a->memories[a->memory], a->value) !=
            bm_is_protected(&of_b->memories[b->memory], b->value)) {
        return STORE_MOVED;
    }
    return a->kind == SEES_IMAGE && p->chips_differ ? OTHER_CHIP : NO_EFFECT;
}

/* Whether two routes agree at every size, which saves trying each. */
static bool plainly_agree(const pair *p, const route *a, const route *b)
{
    const bankmap_rule *x = a->selection.rule;
    const bankmap_rule *y = b->selection.rule;
    if (p->rules_read_size || p->chips_differ) {
        return false;
    }
    if (!x || !y) {
        return !x && !y && read_effect(p, &a->settled, &b->settled) == NO_EFFECT;
    }
    return p->alike[x->memory][y->memory] && x->bank_bits == y->bank_bits &&
           (x->bank.driven == 0) == (y->bank.driven == 0) &&
           a->selection.offset == b->selection.offset &&
           a->selection.undefined == b->selection.undefined;
}

typedef struct routes {
    route of[2][SIDES]; /* by direction */
} routes;

static uint32_t effect_at(const pair *p, const routes *r, bankmap_direction direction, size_t size)
{
    sight a = follow(p, SIDE_A, &r->of[BANKMAP_READ][SIDE_A], BANKMAP_READ, size);
    sight b = follow(p, SIDE_B, &r->of[BANKMAP_READ][SIDE_B], BANKMAP_READ, size);
    const uint32_t on_reads = read_effect(p, &a, &b);
    if (direction == BANKMAP_READ) {
        return on_reads;
    }
    /* Where reads already differ, the same fault would be told twice. */
    const bool is_told = on_reads != NO_EFFECT && !only_adds((effect)on_reads);
    a = follow(p, SIDE_A, &r->of[BANKMAP_WRITE][SIDE_A], BANKMAP_WRITE, size);
    b = follow(p, SIDE_B, &r->of[BANKMAP_WRITE][SIDE_B], BANKMAP_WRITE, size);
    return is_told || (a.past_end && a.kind == b.kind) ? NO_EFFECT : write_effect(p, &a, &b);
}

uint32_t judge(const pair *p, const site *at, const bm_registers registers[SIDES], size_set sizes,
               judgement *out)
{
    routes r;
    uint32_t steps = 0;
    *out = (judgement){{0}};
    for (size_set rest = sizes; rest != 0; steps += 1 + at->direction) {
        const bool is_first = rest == sizes;
        const size_t size = bm_take_lowest(&rest);
        if (is_first || (p->rules_read_size && p->lines[size] != p->lines[size - 1])) {
            for (bankmap_direction way = BANKMAP_READ; way <= at->direction; way++, steps += 4) {
                r.of[way][SIDE_A] = find_route(p, SIDE_A, at, way, &registers[SIDE_A], size);
                r.of[way][SIDE_B] = find_route(p, SIDE_B, at, way, &registers[SIDE_B], size);
            }
            if (plainly_agree(p, &r.of[at->direction][SIDE_A], &r.of[at->direction][SIDE_B])) {
                break;
            }
        }
        const uint32_t found = effect_at(p, &r, at->direction, size);
        if (found != NO_EFFECT) {
            out->sizes[found] |= UINT64_C(1) << size;
        }
    }
    return 1 + steps / 4;
}
