/* Turns a spec into the look-up tables that make decoding independent of the number of rules. */
#include "engine/instance.h"

/* Enters a decoder under every nibble value that it may accept. Returns whether it accepts every
 * combination of them, as aligned ranges and bit patterns do. */
static bool index_decoder(bankmap *mapper, size_t index)
{
    const bankmap_decoder *decoder = &mapper->spec->decoders[index];
    const uint64_t member = UINT64_C(1) << index;
    bool exact = true;
    bool spread = false; /* the range's ends differ in a higher nibble */
    for (uint32_t nibble = 4; nibble-- > 0;) {
        const uint32_t shift = 4 * nibble;
        const uint32_t first = (uint32_t)decoder->first >> shift & 15;
        const uint32_t last = (uint32_t)decoder->last >> shift & 15;
        const uint32_t mask = (uint32_t)decoder->mask >> shift & 15;
        const uint32_t match = (uint32_t)decoder->match >> shift & 15;
        exact = exact && (!spread || (first <= match && last >= (match | (mask ^ 15))));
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
    return exact;
}

static uint64_t accepting_low(const bankmap *mapper, uint32_t byte)
{
    return mapper->by_nibble[0][byte & 15] & mapper->by_nibble[1][byte >> 4];
}

static uint64_t accepting_high(const bankmap *mapper, uint32_t byte)
{
    return mapper->by_nibble[2][byte & 15] & mapper->by_nibble[3][byte >> 4];
}

uint64_t bm_decoders_at(const bankmap *mapper, bankmap_space space, bankmap_direction direction,
                        uint16_t address)
{
    uint64_t found = mapper->serving[space][direction] & accepting_low(mapper, address & 0xFFU) &
                     accepting_high(mapper, (uint32_t)address >> 8);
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

/* Gives each set of decoders that answer together a switch, while switches last. */
static uint8_t switch_for(bankmap *mapper, uint64_t decoders)
{
    for (size_t i = 1; i < BANKMAP_SWITCH_COUNT; i++) {
        if (mapper->plans[i].decoders == decoders || mapper->plans[i].decoders == 0) {
            mapper->plans[i].decoders = decoders;
            return (uint8_t)i;
        }
    }
    return 0;
}

static void fill_row(bankmap *mapper, uint8_t *row, uint64_t low, uint64_t inexact)
{
    for (uint32_t high = 0; high < 256; high++) {
        const uint64_t decoders = low & accepting_high(mapper, high);
        row[high] = decoders == 0 || (decoders & inexact) != 0 ? 0 : switch_for(mapper, decoders);
    }
}

/* Low address bytes that the same decoders accept share a row. Row 0 routes nothing. */
static void route_writes(bankmap *mapper, uint64_t inexact)
{
    const uint64_t writers = mapper->serving[BANKMAP_MEMORY_SPACE][BANKMAP_WRITE];
    uint64_t rows[BANKMAP_ROUTE_ROWS] = {0};
    for (uint32_t byte = 0; byte < 256; byte++) {
        const uint64_t low = accepting_low(mapper, byte) & writers;
        if (low == 0 || (mapper->spec->chip && bm_flash_may_wake(mapper->spec->chip, byte))) {
            continue;
        }
        for (size_t row = 1; row < BANKMAP_ROUTE_ROWS; row++) {
            if (rows[row] == 0) {
                rows[row] = low;
                fill_row(mapper, mapper->bus.routes[row], low, inexact);
            }
            if (rows[row] == low) {
                mapper->bus.rows[byte] = (uint8_t)row;
                break;
            }
        }
    }
}

void bm_compile(bankmap *mapper)
{
    const bankmap_spec *spec = mapper->spec;
    uint64_t inexact = 0;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *decoder = &spec->decoders[i];
        inexact |= index_decoder(mapper, i) ? 0 : UINT64_C(1) << i;
        note_dependence(mapper, bm_condition_signals(&decoder->condition), decoder->first,
                        decoder->last);
    }
    memset(mapper->places, BANKMAP_NONE, sizeof mapper->places);
    for (size_t i = 0; i < spec->window_count; i++) {
        index_window(mapper, i, BANKMAP_READ);
        index_window(mapper, i, BANKMAP_WRITE);
    }
    for (size_t i = 0; i < BANKMAP_SWITCH_COUNT; i++) {
        mapper->bus.switches[i].reg = mapper->registers.value;
    }
    route_writes(mapper, inexact);
}
