#ifndef BM_SLOTS_H
#define BM_SLOTS_H

#include "engine/instance.h"

#include <bankmap/msx.h>

enum { BM_PRIMARY_SLOTS = 4, BM_SLOTS = 16 };
enum { BM_PRIMARY_PORT = 0xA8, BM_RAM_PORTS = 0xFC, BM_SECONDARY_ADDRESS = 0xFFFF };

/* One of the ports FCh-FFh, where a single RAM mapper answers it. Else the switch's limit is 0. */
typedef struct bm_pager {
    bankmap *mapper;
    const struct bankmap_switch *to;
} bm_pager;

/* Slots are numbered primary * 4 + secondary. */
struct bankmap_msx {
    bm_outlet flat;   /* the selected mappers store their pages here themselves */
    uint32_t choices; /* two bits for each quarter: its primary slot, and a byte up its sub-slot */
    uint32_t private_below; /* writes below here concern only the selected slot */
    uint8_t expanded;
    uint8_t primary;                      /* port A8h */
    uint32_t secondary[BM_PRIMARY_SLOTS]; /* each slot's FFFFh */
    uint32_t snoopers;      /* the slots whose mappers see writes to other slots ... */
    uint32_t snooped_pages; /* ... and where */
    bm_pager pagers[BM_QUARTERS];
    bankmap *mappers[BM_SLOTS];       /* `vacant` where there is none */
    bankmap_device devices[BM_SLOTS]; /* for those slots */
    uint16_t by_port[2][256];         /* by direction: the slots that may answer */
    bankmap *vacant;                  /* has no pointers and no switches, and never runs */
};

/* After the slot registers have changed. */
void bm_msx_select(bankmap_msx *msx);
/* After what the slots hold has changed. */
void bm_msx_select_anew(bankmap_msx *msx);

static inline bankmap *bm_msx_mapper(const bankmap_msx *msx, size_t slot)
{
    return msx->mappers[slot] != msx->vacant ? msx->mappers[slot] : NULL;
}

static inline size_t bm_slot_in(uint32_t choices, size_t quarter)
{
    return 4 * (size_t)(choices >> 2 * quarter & 3) + (choices >> 8 >> 2 * quarter & 3);
}

/* FFFFh is a register of the primary slot that has the last quarter, if that slot is expanded. */
static inline size_t bm_top_slot(const bankmap_msx *msx)
{
    return (size_t)msx->primary >> 6;
}

static inline bool bm_is_secondary_register(const bankmap_msx *msx, size_t address)
{
    return address == BM_SECONDARY_ADDRESS && (msx->expanded >> bm_top_slot(msx) & 1) != 0;
}

#endif
