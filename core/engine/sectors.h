/* A flash chip's array: its sectors, and which of them no longer hold the image. */
#ifndef BM_SECTORS_H
#define BM_SECTORS_H

#include "engine/memory.h"

enum { BM_MAX_SECTORS = 1056 };

typedef struct bm_sector {
    uint32_t index, start, size;
} bm_sector;

typedef struct bm_sector_set {
    uint8_t bits[BM_MAX_SECTORS / 8];
} bm_sector_set;

typedef struct bm_array {
    const bankmap_chip *chip;
    bm_memory *memory;
    const bankmap_programmer *programmer; /* which changes the image itself, or NULL */
    bm_sector_set touched; /* every sector that differs from the image is among these */
    /* Those that may hold another build's code. They show, but saves leave them out until the guest
     * itself writes to them. */
    bm_sector_set doubtful;
    bool written; /* since the owner last cleared this */
} bm_array;

bm_sector bm_sector_at(const bankmap_chip *chip, uint32_t offset);
bool bm_is_protected(const bankmap_memory *memory, uint32_t offset);

/* Steps through the sectors. Start with one that is all zeros. */
bool bm_next_sector(const bm_array *array, bm_sector *sector);
bool bm_sector_differs(const bm_array *array, bm_sector sector);

/* The guest's two ways to change cells. Programming can only clear bits. */
void bm_erase_sector(bm_array *array, bm_sector sector);
void bm_program_cells(bm_array *array, uint32_t offset, const uint8_t *data, uint32_t size);
/* The host's way: these bytes, or with NULL the image's. Sets `written` only if a cell changes. */
void bm_put_sector(bm_array *array, bm_sector sector, const uint8_t *bytes);

static inline bool bm_has_sector(const bm_sector_set *set, uint32_t index)
{
    return (set->bits[index / 8] >> index % 8 & 1) != 0;
}

static inline void bm_mark_sector(bm_sector_set *set, uint32_t index, bool member)
{
    const uint32_t others = set->bits[index / 8] & ~(1U << index % 8);
    set->bits[index / 8] = (uint8_t)(others | (uint32_t)member << index % 8);
}

#endif
