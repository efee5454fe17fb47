/* What a description needs of a host. */
#include "engine/logic.h"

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
           ((bm_cycles_of(decoder) & BANKMAP_FETCH_CYCLE) != 0 ? BANKMAP_WANTS_FETCHES : 0U) |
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
