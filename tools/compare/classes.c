#include "compare/classes.h"

#include "analysis/profile.h"

#include <stdlib.h>

static uint32_t bits_read(const pair *p, const uint64_t decoders[SIDES], uint8_t signal)
{
    uint32_t bits = 0;
    for (side s = SIDE_A; s < SIDES; s++) {
        const bankmap_spec *spec = p->sides[s].spec;
        for (uint64_t rest = decoders[s]; rest != 0;) {
            const bankmap_decoder *decoder = &spec->decoders[bm_take_lowest(&rest)];
            const bool floats = decoder->action == BANKMAP_GET && spec->open_bus_is_address;
            bits |= bm_bits_read(decoder, signal) |
                    (floats && signal == BANKMAP_ADDRESS_BUS ? 0xFF00 : 0);
        }
    }
    return bits;
}

static partition new_partition(void)
{
    const partition part = {{.key_size = sizeof(class_key), .item_size = sizeof(address_class)},
                            must(malloc(LOCATIONS * sizeof *part.class_of))};
    memset(part.class_of, 0xFF, LOCATIONS * sizeof *part.class_of);
    return part;
}

static void classify(partition *part, const pair *p, uint32_t location, class_key key)
{
    key.space = space_of(location);
    key.lines = location & bits_read(p, key.decoders, BANKMAP_ADDRESS_BUS);
    const uint32_t count = part->classes.count;
    part->class_of[location] = table_add(&part->classes, &key);
    address_class *found = table_at(&part->classes, part->class_of[location]);
    if (part->classes.count != count) {
        found->first = location;
        found->data_bits = bits_read(p, key.decoders, BANKMAP_DATA_BUS);
    }
    found->last = location;
}

/* Whether offsets may stop following addresses at the start of this block. */
static bool breaks_at(const bankmap_spec *spec, bankmap_direction direction, uint32_t address)
{
    uint32_t start = 0;
    uint32_t before = 0;
    const bankmap_window *window = window_at(spec, direction, address, &start);
    bool breaks = window != window_at(spec, direction, address - 1, &before) || start != before;
    for (size_t i = 0; window && i < window->rule_count[direction]; i++) {
        const bankmap_rule *rule = &window->rules[direction][i];
        if (rule->memory != BANKMAP_NONE) {
            const bankmap_memory *memory = &spec->memories[rule->memory];
            const uint32_t offset = rule->skew + address - start;
            const bool stays_inside =
                rule->bank.driven == 0 && rule->skew + window->size <= memory->size;
            const uint32_t edges = BM_PAGE_SIZE | UINT32_C(1) << rule->bank_bits |
                                   memory->protected_start | memory->protected_size |
                                   (stays_inside ? 0 : memory->size);
            breaks = breaks || offset % (edges & (0 - edges)) == 0;
        }
    }
    return breaks;
}

partition find_sites(const pair *p, bankmap_direction direction)
{
    partition part = new_partition();
    uint32_t piece = 0;
    bool matters = true;
    for (uint32_t at = 0; at < (direction == BANKMAP_READ ? LOCATIONS : BM_ADDRESSES); at++) {
        class_key key = {0};
        if (at % BM_BLOCK_SIZE == 0 && at < BM_ADDRESSES) {
            matters = direction == BANKMAP_READ;
            for (side s = SIDE_A; s < SIDES; s++) {
                const bankmap_spec *spec = p->sides[s].spec;
                uint32_t start = 0;
                piece += breaks_at(spec, direction, at) || breaks_at(spec, BANKMAP_READ, at);
                matters = matters || window_at(spec, direction, at, &start);
            }
        }
        for (side s = SIDE_A; s < SIDES; s++) {
            const pair_side *of = &p->sides[s];
            key.decoders[s] =
                of->decoders[at] & (of->readers | (direction == BANKMAP_WRITE ? of->blockers : 0));
        }
        key.piece = piece;
        if (matters) {
            classify(&part, p, at, key);
        }
    }
    return part;
}

partition find_triggers(const pair *p, const uint64_t decoders[SIDES])
{
    partition part = new_partition();
    for (uint32_t at = 0; at < LOCATIONS; at++) {
        class_key key = {0};
        for (side s = SIDE_A; s < SIDES; s++) {
            key.decoders[s] = p->sides[s].decoders[at] & decoders[s];
            key.decoded |= (p->sides[s].decoders[at] & p->sides[s].writers) != 0 ? 1U << s : 0;
        }
        if ((key.decoders[SIDE_A] | key.decoders[SIDE_B]) != 0) {
            classify(&part, p, at, key);
        }
    }
    return part;
}

void partition_free(partition *part)
{
    table_free(&part->classes);
    free(part->class_of);
}
