/* The two mappers under comparison, and what is worked out about them once. */
#ifndef PAIR_H
#define PAIR_H

#include "engine/geometry.h"
#include "engine/logic.h"

typedef enum side { SIDE_A, SIDE_B, SIDES } side;

/* A location is a memory address, or a port plus BM_ADDRESSES. */
enum { LOCATIONS = 2 * BM_ADDRESSES, MOST_SIZES = 40 };

typedef uint64_t size_set; /* of indices into `sizes` */

typedef struct pair_side {
    const bankmap_spec *spec;
    uint64_t decoders[LOCATIONS]; /* those that answer at each, whatever their conditions */
    uint64_t readers, writers, setters, blockers;
    uint8_t image_memory;
    uint8_t rank[BANKMAP_MAX_MEMORIES]; /* in address order, which is how RAMs are matched */
    bm_geometry geometry[BANKMAP_MAX_MEMORIES][MOST_SIZES];
} pair_side;

typedef struct pair {
    pair_side sides[SIDES];
    size_t size_count;
    uint32_t sizes[MOST_SIZES];
    uint8_t lines[MOST_SIZES];
    size_set all_sizes;
    size_set addressable; /* by A */
    bool rules_read_size, chips_differ;
    bool alike[BANKMAP_MAX_MEMORIES][BANKMAP_MAX_MEMORIES]; /* a memory of A, and one of B */
} pair;

/* The result is from malloc. */
pair *pair_up(const bankmap_spec *a, const bankmap_spec *b, uint32_t size);
/* The start of a pattern image of one of the sizes, for hooks that read it. */
bankmap_setup pair_setup(const pair *p, size_t size);
/* The size in a set that makes the most natural example; a lower `rank` is better. */
size_t example_size(const pair *p, size_set sizes, uint32_t *rank);

/* Of a set that is not empty. */
static inline size_t smallest_size(size_set sizes)
{
    return bm_take_lowest(&sizes);
}

static inline size_t largest_size(size_set sizes)
{
    return (size_t)(63 - __builtin_clzll(sizes));
}

enum { ADDRESS_HIGH = 0x100 };

/* What open bus reads as: a byte, or ADDRESS_HIGH. */
static inline uint32_t open_bus_of(const bankmap_spec *spec)
{
    return spec->open_bus_is_address ? ADDRESS_HIGH : spec->open_bus;
}

static inline bankmap_space space_of(uint32_t location)
{
    return location < BM_ADDRESSES ? BANKMAP_MEMORY_SPACE : BANKMAP_PORT_SPACE;
}

#endif
