#ifndef BM_SLOTS_H
#define BM_SLOTS_H

#include <bankmap/msx.h>

enum { BM_PRIMARY_SLOTS = 4, BM_SLOTS = 16 };

typedef struct bm_slot {
    bankmap_msx *msx;
    bankmap *mapper;
    bankmap_device device; /* where there is no mapper */
} bm_slot;

struct bankmap_msx {
    struct bankmap_pages pages[2];
    bm_slot slots[BM_SLOTS]; /* primary * 4 + secondary */
    uint8_t expanded;
    uint8_t primary;                     /* port A8h */
    uint8_t secondary[BM_PRIMARY_SLOTS]; /* each slot's FFFFh */
    uint8_t snooped_pages;               /* where a mapper sees writes to other slots */
};

void bm_msx_flatten(bankmap_msx *msx);

#endif
