/* Finds Z80 instructions that store to a fixed address, without knowing code from data. */
#ifndef BM_STORES_H
#define BM_STORES_H

#include "engine/bits.h"

enum { BM_CODE_WEIGHT = 4 }; /* of a store among fitting instructions; a lone one weighs 1 */

typedef struct bm_stores {
    uint32_t count[BM_ADDRESSES];
    uint32_t weight[BM_ADDRESSES];
    /* In the first 32 KB, next to a store to another such address: as start-up code sets its banks.
     */
    bool is_in_a_row[BM_ADDRESSES];
    bool unlocks_flash; /* some code names both of a flash chip's command addresses, and a key */
} bm_stores;

/* `stores` starts zeroed. */
void bm_find_stores(const uint8_t *image, size_t size, bm_stores *stores);

#endif
