#include "compare/pair.h"

#include "analysis/profile.h"
#include "common/rig.h"

#include <stdlib.h>

enum { USUAL_SIZE = 128 << 10 };

static void add_size(pair *p, uint64_t size, uint64_t capacity)
{
    const size_set member = UINT64_C(1) << p->size_count;
    p->all_sizes |= member;
    p->addressable |= capacity == 0 || size <= capacity || p->size_count == 0 ? member : 0;
    p->lines[p->size_count] = bm_lines_for((uint32_t)size);
    p->sizes[p->size_count++] = (uint32_t)size;
}

/* Powers of two, and the sizes half-way between, which leave a gap before the banks wrap. */
static void choose_sizes(pair *p, uint32_t only)
{
    const uint64_t a = bankmap_capacity(p->sides[SIDE_A].spec);
    const uint64_t b = bankmap_capacity(p->sides[SIDE_B].spec);
    if (only != 0) {
        add_size(p, ((uint64_t)only + BM_PAGE_SIZE - 1) / BM_PAGE_SIZE * BM_PAGE_SIZE, 0);
        return;
    }
    for (uint64_t size = BM_PAGE_SIZE; size <= BANKMAP_MAX_IMAGE_SIZE; size *= 2) {
        if (size >= UINT64_C(4) * BM_PAGE_SIZE) {
            add_size(p, size / 4 * 3, a);
        }
        add_size(p, size, a);
        if (size >= a && size >= b) {
            break;
        }
    }
}

static bool reads_size(const bankmap_condition *condition)
{
    bool reads = false;
    for (size_t i = 0; i < condition->test_count; i++) {
        reads = reads || condition->tests[i].above_image;
    }
    return reads;
}

static void index_decoders(pair_side *s)
{
    for (size_t i = 0; i < s->spec->decoder_count; i++) {
        const bankmap_decoder *decoder = &s->spec->decoders[i];
        const uint64_t member = UINT64_C(1) << i;
        uint64_t *at = s->decoders + (decoder->space == BANKMAP_PORT_SPACE ? BM_ADDRESSES : 0);
        for (uint32_t address = decoder->first; address <= decoder->last; address++) {
            at[address] |= bm_decodes(decoder, address, 1) ? member : 0;
        }
        s->readers |= decoder->action != BANKMAP_SET ? member : 0;
        s->writers |= decoder->action != BANKMAP_GET ? member : 0;
        s->setters |= decoder->action == BANKMAP_SET ? member : 0;
        s->blockers |= decoder->action != BANKMAP_GET && !decoder->through ? member : 0;
    }
}

static void index_memories(pair *p, pair_side *s)
{
    uint8_t ranked = 0;
    s->image_memory = bm_image_memory(s->spec);
    for (uint32_t at = 0; at < 2 * BM_ADDRESSES; at += BM_BLOCK_SIZE) {
        const bankmap_direction way = at < BM_ADDRESSES ? BANKMAP_READ : BANKMAP_WRITE;
        uint32_t start = 0;
        const bankmap_window *window = window_at(s->spec, way, at % BM_ADDRESSES, &start);
        for (size_t i = 0; window && i < window->rule_count[way]; i++) {
            const uint8_t memory = window->rules[way][i].memory;
            p->rules_read_size = p->rules_read_size || reads_size(&window->rules[way][i].condition);
            if (memory != BANKMAP_NONE && memory != s->image_memory && s->rank[memory] == 0) {
                s->rank[memory] = ++ranked;
            }
        }
    }
    for (size_t memory = 0; memory < s->spec->memory_count; memory++) {
        for (size_t i = 0; i < p->size_count; i++) {
            s->geometry[memory][i] = bm_geometry_of(s->spec, memory, p->sizes[i]);
        }
    }
}

static bool are_alike(const pair *p, size_t of_a, size_t of_b)
{
    const pair_side *a = &p->sides[SIDE_A];
    const pair_side *b = &p->sides[SIDE_B];
    const bankmap_memory *x = &a->spec->memories[of_a];
    const bankmap_memory *y = &b->spec->memories[of_b];
    bool alike = a->rank[of_a] == b->rank[of_b] && x->type == y->type &&
                 x->past_end == y->past_end && x->protected_start == y->protected_start &&
                 x->protected_size == y->protected_size;
    for (size_t i = 0; i < p->size_count; i++) {
        alike = alike && a->geometry[of_a][i].size == b->geometry[of_b][i].size;
    }
    return alike;
}

static bool chips_differ(const bankmap_chip *a, const bankmap_chip *b)
{
    return a->sector_bits != b->sector_bits || a->boot_bits != b->boot_bits ||
           a->unlock[0] != b->unlock[0] || a->unlock[1] != b->unlock[1] ||
           a->unlock_lines != b->unlock_lines || a->features != b->features ||
           a->status_bits != b->status_bits || a->id_lines != b->id_lines ||
           a->protect_flag != b->protect_flag || a->protect_flag_low != b->protect_flag_low ||
           memcmp(a->id, b->id, sizeof a->id) != 0 || memcmp(a->cfi, b->cfi, sizeof a->cfi) != 0 ||
           memcmp(a->nanoseconds, b->nanoseconds, sizeof a->nanoseconds) != 0;
}

pair *pair_up(const bankmap_spec *a, const bankmap_spec *b, uint32_t size)
{
    pair *p = must(calloc(1, sizeof *p));
    p->sides[SIDE_A].spec = a;
    p->sides[SIDE_B].spec = b;
    choose_sizes(p, size);
    for (side s = SIDE_A; s < SIDES; s++) {
        index_decoders(&p->sides[s]);
        index_memories(p, &p->sides[s]);
    }
    for (size_t i = 0; i < a->memory_count; i++) {
        for (size_t j = 0; j < b->memory_count; j++) {
            p->alike[i][j] = are_alike(p, i, j);
        }
    }
    p->chips_differ = a->chip && b->chip && chips_differ(a->chip, b->chip);
    return p;
}

bankmap_setup pair_setup(const pair *p, size_t size)
{
    static uint8_t pattern[USUAL_SIZE];
    if (pattern[1] == 0) {
        fill_pattern(pattern, 0, sizeof pattern);
    }
    return (bankmap_setup){.image = pattern, .image_size = bm_min(p->sizes[size], USUAL_SIZE)};
}

size_t example_size(const pair *p, size_set sizes, uint32_t *rank)
{
    size_t best = 0;
    *rank = UINT32_MAX;
    while (sizes != 0) {
        const size_t i = bm_take_lowest(&sizes);
        uint32_t cost = (uint32_t)(p->sizes[i] >= USUAL_SIZE ? i : UINT64_C(2) * MOST_SIZES - i);
        cost += bm_is_power_of_two(p->sizes[i]) ? 0 : 2;
        cost += (p->addressable >> i & 1) != 0 ? 0 : 3 * MOST_SIZES;
        if (cost < *rank) {
            *rank = cost;
            best = i;
        }
    }
    return best;
}
