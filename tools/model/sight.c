#include "model/sight.h"

#include "engine/geometry.h"

typedef struct parts {
    bdd is[SIGHT_PARTS];
} parts;

static void put_bits(parts *p, sight_part first, word bits, size_t count)
{
    memcpy(&p->is[first], bits.bit, count * sizeof(bdd));
}

static void prefer(parts *p, bdd condition, const parts *other)
{
    for (size_t i = 0; i < SIGHT_PARTS; i++) {
        p->is[i] = bdd_if(condition, other->is[i], p->is[i]);
    }
}

static word floating_byte(const wires *w)
{
    return w->spec->open_bus_is_address ? word_field(&w->signals[BANKMAP_ADDRESS_BUS], 8, 8, 0)
                                        : word_of(w->spec->open_bus);
}

static parts open_bus(const wires *w)
{
    parts p = {.is[IS_OPEN] = ALWAYS};
    put_bits(&p, BYTE, floating_byte(w), 8);
    return p;
}

static bdd is_protected(const bankmap_memory *memory, word offset)
{
    bdd found = NEVER;
    for (size_t i = 0; i < BANKMAP_MAX_RANGES; i++) {
        const bankmap_range range =
            i == 0 ? (bankmap_range){memory->protected_start, memory->protected_size}
                   : memory->also_protected[i - 1];
        found = bdd_or(found, bdd_without(word_is_below(offset, word_of(range.start + range.size)),
                                          word_is_below(offset, word_of(range.start))));
    }
    return found;
}

static word first_contents(const bankmap_memory *memory, const word *offset)
{
    uint32_t bytes[BM_COUNT(memory->fill)];
    for (size_t i = 0; i < BM_COUNT(bytes); i++) {
        bytes[i] = memory->fill_size != 0 ? memory->fill[i % memory->fill_size] : 0xFF;
    }
    const word index = word_field(offset, 0, 3, 0);
    return looked_up(&index, bytes, BM_COUNT(bytes));
}

uint32_t ram_rank(const bankmap_spec *spec, size_t memory)
{
    uint32_t rank = 0;
    while (memory-- > 0) {
        rank += bm_is_ram(&spec->memories[memory]);
    }
    return rank;
}

/* The offset before wrapping. `overflows` is where it needs more than a word. */
static word selected_offset(const wires *w, const memory_words *sizes, const bankmap_rule *rule,
                            uint32_t start, bdd *overflows)
{
    const word stated = wires_value(w, &rule->bank);
    const word bank =
        rule->from_end
            ? word_subtract(word_field(&sizes->last, rule->bank_bits, WORD_BITS, 0), stated)
            : stated;
    const word position = word_add(w->signals[BANKMAP_ADDRESS_BUS], word_of(rule->skew - start));
    *overflows = bdd_not(word_matches(&bank, ~bm_ones(WORD_BITS - rule->bank_bits), 0));
    return word_or(word_field(&bank, 0, WORD_BITS, rule->bank_bits),
                   word_field(&position, 0, rule->bank_bits, 0));
}

/* As bm_wrap. */
static parts follow_rule(const model *m, side s, const wires *w, const bankmap_rule *rule,
                         uint32_t start)
{
    const bankmap_memory *memory = &w->spec->memories[rule->memory];
    const memory_words *sizes = &m->memories[s][rule->memory];
    bm_geometry geometry = bm_geometry_of(w->spec, rule->memory, 0);
    bdd overflows = NEVER;
    const word selected = selected_offset(w, sizes, rule, start, &overflows);
    word offset = selected;
    if (memory->past_end == BANKMAP_PAST_END_WRAP) {
        geometry.wrap_mask = 0;
        offset =
            word_and(selected, word_or(sizes->wrap_mask, word_of(bm_wrap_mask(&geometry, rule))));
    } else if (memory->past_end == BANKMAP_PAST_END_AND) {
        const word last = word_or(sizes->last, word_of(BM_PAGE_SIZE - 1));
        offset = word_if(bdd_or(overflows, word_is_below(last, selected)), word_and(selected, last),
                         selected);
    }
    const bdd is_inside =
        bdd_without(word_is_below(offset, sizes->size),
                    memory->past_end == BANKMAP_PAST_END_OPEN ? overflows : NEVER);
    parts p = {.is[IS_OPEN] = bm_gaps_read_ff(&geometry) ? NEVER : bdd_not(is_inside)};
    p.is[IS_RAM] = bm_is_ram(memory) ? is_inside : NEVER;
    p.is[IS_FLASH] = memory->type == BANKMAP_FLASH ? is_inside : NEVER;
    p.is[IS_KEPT] = memory->type == BANKMAP_BATTERY ? ALWAYS : is_protected(memory, offset);
    if (rule->memory == bm_image_memory(w->spec)) {
        p.is[IS_IMAGE] = bdd_and(is_inside, word_is_below(offset, m->image_size));
        p.is[IS_PAST_END] = bdd_or(overflows, bdd_not(word_is_below(selected, m->image_size)));
    }
    put_bits(&p, RANK, word_of(bm_is_ram(memory) ? ram_rank(w->spec, rule->memory) : 0), 2);
    put_bits(&p, BYTE, word_if(p.is[IS_OPEN], floating_byte(w), first_contents(memory, &offset)),
             8);
    put_bits(&p, OFFSET, offset, WORD_BITS);
    return p;
}

/* What covers the window: a register that reads back, a device, or whatever blocks a write. */
static void cover(parts *p, const wires *w, const bankmap_decoder *decoder,
                  bankmap_direction direction)
{
    parts own = open_bus(w);
    if (decoder->action == BANKMAP_GET) {
        put_bits(&own, BYTE,
                 word_or(wires_value(w, &decoder->value),
                         word_and(floating_byte(w), word_of(~decoder->value.driven))),
                 8);
    }
    own.is[IS_OPEN] = NEVER;
    if (direction == BANKMAP_WRITE
            ? !decoder->through
            : decoder->action == BANKMAP_GET || decoder->action == BANKMAP_DEVICE) {
        prefer(p, wires_hold(w, &decoder->condition), &own);
    }
}

static parts look_through(const model *m, side s, spot at, bool blurs)
{
    wires w = wires_of(m, s, &m->v.place, blurs);
    parts p = open_bus(&w);
    if (at.direction == BANKMAP_READ) {
        wires_store(&w, at.decoders);
    }
    for (size_t i = at.window ? at.window->rule_count[at.direction] : 0; i-- > 0;) {
        const bankmap_rule *rule = &at.window->rules[at.direction][i];
        const parts own =
            rule->memory == BANKMAP_NONE ? open_bus(&w) : follow_rule(m, s, &w, rule, at.start);
        prefer(&p, wires_hold(&w, &rule->condition), &own);
    }
    for (size_t i = w.spec->decoder_count; i-- > 0;) {
        if ((at.decoders >> i & 1) != 0) {
            cover(&p, &w, &w.spec->decoders[i], at.direction);
        }
    }
    return p;
}

sight look(const model *m, side s, spot at)
{
    const parts plain = look_through(m, s, at, false);
    const parts blurred = look_through(m, s, at, true);
    sight seen;
    for (size_t i = 0; i < SIGHT_PARTS; i++) {
        seen.is[i] = plain.is[i];
        seen.doubt[i] = doubt_of(m, plain.is[i], blurred.is[i]);
    }
    return seen;
}

uint64_t covering(const bankmap_spec *spec, bankmap_space space, bankmap_direction direction)
{
    uint64_t found = 0;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *decoder = &spec->decoders[i];
        found |= (uint64_t)(bm_serves(decoder, space, direction) && decoder->action != BANKMAP_HOOK)
                 << i;
    }
    return found;
}

cone *cone_of_sights(model *m, const sight *sights, size_t count)
{
    bdd *all = bdd_allocate(count, sizeof *sights);
    memcpy(all, sights, count * sizeof *sights);
    return cone_of(m, all, count * 2 * SIGHT_PARTS);
}

bdd in_place(const model *m, const bankmap_window *window, size_t place)
{
    const uint16_t start = window->places[place].start;
    return decoded_by(
        &(bankmap_decoder){.first = start, .last = (uint16_t)(start + window->size - 1)},
        &m->v.place);
}

bdd is_blocked(const wires *w, bdd among)
{
    bdd blocked = NEVER;
    for (uint64_t rest = covering(w->spec, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE); rest != 0;) {
        const bankmap_decoder *d = &w->spec->decoders[bm_take_lowest(&rest)];
        const bdd decoded =
            d->through ? NEVER : bdd_and(among, decoded_by(d, &w->signals[BANKMAP_ADDRESS_BUS]));
        blocked = bdd_or(blocked, bdd_and(decoded, wires_hold(w, &d->condition)));
    }
    return blocked;
}

bdd rule_applies(const wires *w, const bankmap_window *window, bankmap_direction direction,
                 size_t rule)
{
    bdd applies = wires_hold(w, &window->rules[direction][rule].condition);
    for (size_t i = 0; i < rule; i++) {
        applies = bdd_without(applies, wires_hold(w, &window->rules[direction][i].condition));
    }
    return applies;
}

bdd is_certain(const sight *seen)
{
    bdd certain = ALWAYS;
    for (size_t part = 0; part < SIGHT_PARTS; part++) {
        certain = part != IS_PAST_END ? bdd_without(certain, seen->doubt[part]) : certain;
    }
    return certain;
}

word offset_of(const sight *seen)
{
    word offset = {{NEVER}};
    memcpy(offset.bit, &seen->is[OFFSET], sizeof offset.bit);
    return offset;
}

word cell_of(const sight *seen, cell_kind kind)
{
    word cell = word_and(offset_of(seen), word_of(~bm_ones(FIRST_CELL_BIT)));
    if (kind == RAM_CELL) {
        cell = word_field(&cell, 0, RANK_BIT, 0);
        memcpy(&cell.bit[RANK_BIT], &seen->is[RANK], 2 * sizeof(bdd));
    }
    return cell;
}

bdd names_cell(const model *m, side s, const sight *seen, cell_kind kind)
{
    return word_equals(m->v.of[s].cells[kind], cell_of(seen, kind));
}
