/* What the engine tells the host: changed ranges, warnings, and what a description needs of it. */
#include "engine/instance.h"

/* Differs between two moments exactly when the window shows something else, or by other means.
 * Offsets at a window's start are multiples of 256, which leaves room for the rest. */
static uint32_t fingerprint(const bankmap *mapper, size_t index, bankmap_direction direction)
{
    enum { TRAPS = 0x80, OWN_CELLS = 0x40, GAP = 0x20, OPEN = 0x10 };
    const bankmap_window *window = &mapper->spec->windows[index];
    if (window->rule_count[direction] == 0) {
        return OPEN;
    }
    const bm_target target = bm_resolve(mapper, direction, window->places[0].start);
    const uint32_t traps = bm_traps(mapper, direction, &target) ? TRAPS : 0;
    if (!target.rule || target.offset == BM_OUTSIDE) {
        return traps | (target.rule ? GAP : OPEN);
    }
    const bm_memory *memory = &mapper->memories[target.rule->memory];
    uint32_t offset = target.offset;
    if (memory->geometry.past_end == BANKMAP_PAST_END_AND) {
        /* Banks that start alike may go on differently. */
        const bm_inputs in = bm_inputs_of(mapper, 0, 0);
        offset = (uint32_t)bm_select(window, direction, 0, &in).offset;
    }
    return offset | traps | (memory->bytes == memory->cells ? OWN_CELLS : 0) | target.rule->memory;
}

void bm_report_window(bankmap *mapper, size_t index)
{
    if (!mapper->on_change) {
        return;
    }
    const bankmap_window *window = &mapper->spec->windows[index];
    bool changed[2];
    for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
        const uint32_t now = fingerprint(mapper, index, way);
        changed[way] = now != mapper->reported[index][way];
        mapper->reported[index][way] = now;
    }
    for (size_t i = 0; i < window->place_count; i++) {
        const bankmap_place *place = &window->places[i];
        if ((changed[BANKMAP_READ] && place->answers[BANKMAP_READ]) ||
            (changed[BANKMAP_WRITE] && place->answers[BANKMAP_WRITE])) {
            mapper->on_change(mapper->change_context, place->start,
                              (uint16_t)(place->start + window->size - 1));
        }
    }
}

void bm_report_changes(bankmap *mapper, uint64_t changed_decoders)
{
    if (!mapper->on_change) {
        return;
    }
    for (size_t i = 0; i < mapper->spec->window_count; i++) {
        bm_report_window(mapper, i);
    }
    while (changed_decoders != 0) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&changed_decoders)];
        if (decoder->space == BANKMAP_MEMORY_SPACE) {
            mapper->on_change(mapper->change_context, decoder->first, decoder->last);
        }
    }
}

void bankmap_report_all(const bankmap *mapper)
{
    if (mapper->on_change) {
        mapper->on_change(mapper->change_context, 0x0000, 0xFFFF);
    }
}

void bankmap_on_change(bankmap *mapper, bankmap_change_fn *callback, void *context)
{
    if (!mapper) {
        return;
    }
    mapper->on_change = callback;
    mapper->change_context = context;
    bm_disarm_switches(mapper);
    for (size_t i = 0; i < mapper->spec->window_count; i++) {
        mapper->reported[i][BANKMAP_READ] = fingerprint(mapper, i, BANKMAP_READ);
        mapper->reported[i][BANKMAP_WRITE] = fingerprint(mapper, i, BANKMAP_WRITE);
    }
    bankmap_report_all(mapper);
}

void bankmap_on_direct(bankmap *mapper, bankmap_direct_fn *callback, void *context)
{
    if (!mapper) {
        return;
    }
    mapper->on_direct = callback;
    mapper->direct_context = context;
}

void bankmap_on_warning(bankmap *mapper, bankmap_warning_fn *callback, void *context)
{
    if (!mapper) {
        return;
    }
    mapper->on_warning = callback;
    mapper->warning_context = context;
    bm_refresh(mapper, BM_ALL_PAGES);
}

void bm_warn(const bankmap *mapper, bankmap_warning warning, uint16_t address)
{
    if (mapper->on_warning) {
        mapper->on_warning(mapper->warning_context, warning, address);
    }
}

/* Every edge is a multiple of the lowest bit in the union of these. */
static uint32_t window_edges(const bankmap_spec *spec, const bankmap_window *window)
{
    uint32_t edges = window->size;
    for (size_t i = 0; i < window->place_count; i++) {
        edges |= window->places[i].start;
    }
    for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
        for (size_t i = 0; i < window->rule_count[way]; i++) {
            const bankmap_rule *rule = &window->rules[way][i];
            if (rule->memory != BANKMAP_NONE) {
                const bankmap_memory *memory = &spec->memories[rule->memory];
                edges |= UINT32_C(1) << rule->bank_bits | memory->size;
                edges |= memory->past_end == BANKMAP_PAST_END_WRAP ? 0 : BM_PAGE_SIZE;
            }
        }
    }
    return edges;
}

size_t bankmap_granularity(const bankmap_spec *spec)
{
    if (!spec) {
        return 0;
    }
    uint32_t edges = BANKMAP_BLANK_SIZE;
    for (size_t i = 0; i < spec->window_count; i++) {
        edges |= window_edges(spec, &spec->windows[i]);
    }
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *decoder = &spec->decoders[i];
        if (bm_serves(decoder, BANKMAP_MEMORY_SPACE, BANKMAP_READ)) {
            edges |= decoder->first | (decoder->last + 1U) | decoder->mask;
        }
    }
    return edges & (0 - edges);
}

static uint32_t decoder_interest(const bankmap_decoder *decoder)
{
    return (bm_serves(decoder, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE) ? BANKMAP_WANTS_WRITES : 0U) |
           (bm_serves(decoder, BANKMAP_PORT_SPACE, BANKMAP_WRITE) ? BANKMAP_WANTS_OUT : 0U) |
           (bm_serves(decoder, BANKMAP_PORT_SPACE, BANKMAP_READ) ? BANKMAP_WANTS_IN : 0U) |
           (decoder->any_slot ? BANKMAP_WANTS_SNOOPS : 0U);
}

uint32_t bankmap_interest_in(const bankmap_spec *spec, uint16_t page, size_t size)
{
    if (!spec) {
        return 0;
    }
    uint32_t interest = 0;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        if (bm_decodes(&spec->decoders[i], page, (uint32_t)size)) {
            interest |= decoder_interest(&spec->decoders[i]);
        }
    }
    for (size_t w = 0; w < spec->window_count; w++) {
        const bankmap_window *window = &spec->windows[w];
        for (size_t i = 0; i < window->place_count && window->rule_count[BANKMAP_WRITE] != 0; i++) {
            const bankmap_place *place = &window->places[i];
            if (place->answers[BANKMAP_WRITE] && place->start < page + size &&
                page < place->start + window->size) {
                interest |= BANKMAP_WANTS_WRITES;
            }
        }
    }
    return interest;
}
