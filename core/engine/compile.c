/* Turns a spec into the look-up tables that make decoding independent of the number of rules. */
#include "engine/instance.h"

/* Enters a decoder under every nibble value that it may accept. */
static void index_decoder(bankmap *mapper, size_t index)
{
    const bankmap_decoder *decoder = &mapper->spec->decoders[index];
    const uint64_t member = UINT64_C(1) << index;
    bool spread = false; /* the range's ends differ in a higher nibble */
    for (uint32_t nibble = 4; nibble-- > 0;) {
        const uint32_t shift = 4 * nibble;
        const uint32_t first = (uint32_t)decoder->first >> shift & 15;
        const uint32_t last = (uint32_t)decoder->last >> shift & 15;
        const uint32_t mask = (uint32_t)decoder->mask >> shift & 15;
        const uint32_t match = (uint32_t)decoder->match >> shift & 15;
        for (uint32_t value = spread ? 0 : first; value <= (spread ? 15 : last); value++) {
            if ((value & mask) == match) {
                mapper->by_nibble[nibble][value] |= member;
            }
        }
        spread = spread || first != last;
    }
    for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
        mapper->serving[decoder->space][way] |=
            bm_serves(decoder, decoder->space, way) ? member : 0;
    }
}

uint64_t bm_decoders_at(const bankmap *mapper, bankmap_space space, bankmap_direction direction,
                        uint16_t address)
{
    uint64_t found = mapper->serving[space][direction];
    for (uint32_t nibble = 0; nibble < 4; nibble++) {
        found &= mapper->by_nibble[nibble][address >> 4 * nibble & 15];
    }
    for (uint64_t rest = found; rest != 0;) {
        const uint64_t lowest = rest & (0 - rest);
        found &= bm_decodes(&mapper->spec->decoders[bm_take_lowest(&rest)], address, 1) ? found
                                                                                        : ~lowest;
    }
    return found;
}

static void note_dependence(bankmap *mapper, uint32_t signals, uint32_t first, uint32_t last)
{
    const uint32_t pages =
        bm_ones((last >> BANKMAP_PAGE_BITS) + 1) & ~bm_ones(first >> BANKMAP_PAGE_BITS);
    for (size_t i = 0; i < mapper->spec->register_count; i++) {
        mapper->pages_of[i] |= (uint8_t)((signals >> i & 1) != 0 ? pages : 0);
    }
}

static void index_window(bankmap *mapper, size_t index, bankmap_direction direction)
{
    const bankmap_window *window = &mapper->spec->windows[index];
    for (size_t i = 0; i < window->place_count; i++) {
        const uint32_t start = window->places[i].start;
        if (window->places[i].answers[direction] && window->rule_count[direction] != 0) {
            memset(&mapper->places[direction][start >> 8], (int)(index * BANKMAP_MAX_PLACES + i),
                   window->size >> 8);
            note_dependence(mapper, bm_window_signals(window, direction), start,
                            start + window->size - 1);
        }
    }
}

void bm_compile(bankmap *mapper)
{
    const bankmap_spec *spec = mapper->spec;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *decoder = &spec->decoders[i];
        index_decoder(mapper, i);
        note_dependence(mapper, bm_condition_signals(&decoder->condition), decoder->first,
                        decoder->last);
    }
    memset(mapper->places, BANKMAP_NONE, sizeof mapper->places);
    for (size_t i = 0; i < spec->window_count; i++) {
        index_window(mapper, i, BANKMAP_READ);
        index_window(mapper, i, BANKMAP_WRITE);
    }
    mapper->has_ram = bm_find_memory(spec, BANKMAP_RAM) != BANKMAP_NONE ||
                      bm_find_memory(spec, BANKMAP_BATTERY) != BANKMAP_NONE;
}
