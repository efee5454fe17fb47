/* From the slot registers to the flat page table. */
#include "engine/pages.h"
#include "msx/slots.h"

enum { LAST_PAGES = 0x8080, LAST_CHOICES = 0xC0C0 };

static inline void copy_two(struct bankmap_pages *to, const struct bankmap_pages *from, size_t page)
{
    memcpy(&to->base[page], &from->base[page], 2 * sizeof *from->base);
    memcpy(&to->hole[page], &from->hole[page], 2 * sizeof *from->hole);
}

static BM_INLINED void show_if_changed(bankmap_msx *msx, size_t quarter, uint32_t choices,
                                       uint32_t changed)
{
    if ((changed & 0x0303U << 2 * quarter) != 0) {
        bankmap *mapper = msx->mappers[bm_slot_in(choices, quarter)];
        msx->flat.shown[quarter] = mapper;
        copy_two(&msx->flat.pages, &mapper->bus.pages, 2 * quarter);
        copy_two(&msx->flat.pages, &mapper->bus.pages, 2 * quarter + BANKMAP_PAGE_COUNT);
    }
}

/* The slots have holes of their own: FFFFh, and the pages whose writes other slots hear. */
static BM_NOT_INLINED void cut_own_holes(bankmap_msx *msx)
{
    const uint32_t end =
        bm_is_secondary_register(msx, BM_SECONDARY_ADDRESS) ? BM_SECONDARY_ADDRESS : BM_ADDRESSES;
    uint32_t *written = &msx->flat.trap_from[BM_PAGES - 1];
    msx->flat.trap_from[BANKMAP_PAGE_COUNT - 1] = end;
    *written = *written < BM_SECONDARY_ADDRESS ? *written : end;
    msx->private_below = msx->snoopers == 0 ? end : 0;
    for (uint32_t rest = msx->snooped_pages | LAST_PAGES; rest != 0;) {
        const size_t page = bm_take_lowest32(&rest);
        bm_outlet_take(&msx->flat, &bm_owner_of(&msx->flat, page)->bus.pages, page);
    }
}

static inline uint32_t blend(uint32_t zeros, uint32_t ones, uint32_t choice)
{
    return zeros ^ ((zeros ^ ones) & choice);
}

/* All four quarters at once: each takes its two bits from the register of its primary slot. */
static inline uint32_t choices_of(const bankmap_msx *msx)
{
    const uint32_t is_odd = (msx->primary & 0x55U) * 3;
    const uint32_t is_high = (msx->primary >> 1 & 0x55U) * 3;
    const uint32_t *secondary = msx->secondary;
    return msx->primary | blend(blend(secondary[0], secondary[1], is_odd),
                                blend(secondary[2], secondary[3], is_odd), is_high)
                              << 8;
}

/* Spelt out, so that each quarter's shifts and offsets are constants. */
void bm_msx_select(bankmap_msx *msx)
{
    const uint32_t choices = choices_of(msx);
    const uint32_t changed = choices ^ msx->choices;
    msx->choices = choices;
    show_if_changed(msx, 0, choices, changed);
    show_if_changed(msx, 1, choices, changed);
    show_if_changed(msx, 2, choices, changed);
    if (((changed & LAST_CHOICES) | msx->snooped_pages) != 0) {
        show_if_changed(msx, 3, choices, changed);
        cut_own_holes(msx);
    }
}

void bm_msx_select_anew(bankmap_msx *msx)
{
    msx->choices = ~choices_of(msx);
    bm_msx_select(msx);
}
