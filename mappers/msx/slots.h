#ifndef BM_SLOTS_H
#define BM_SLOTS_H

#include "engine/instance.h"

#include <bankmap/msx.h>

enum { BM_PRIMARY_SLOTS = 4, BM_SLOTS = 16, BM_QUARTERS = 4 };

typedef struct bm_slot {
    bankmap *mapper;
    bankmap_device device; /* where there is no mapper */
} bm_slot;

struct bankmap_msx {
    bm_outlet flat; /* the selected mappers store their pages here themselves */
    bankmap *selected[BM_QUARTERS];
    uint32_t choices; /* two bits for each quarter: its primary slot, and a byte up its sub-slot */
    uint8_t expanded;
    uint8_t primary;                     /* port A8h */
    uint8_t secondary[BM_PRIMARY_SLOTS]; /* each slot's FFFFh */
    uint32_t snoopers;                   /* the slots whose mappers see writes to other slots */
    uint16_t by_port[2][256];            /* by direction: the slots that may answer */
    bm_slot slots[BM_SLOTS];             /* primary * 4 + secondary */
};

/* After the slot registers have changed. */
void bm_msx_select(bankmap_msx *msx);

#endif
