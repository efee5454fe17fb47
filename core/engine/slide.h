/* The pages that the short form of a write moves, for a mapper that an outlet copies. */
#ifndef BM_SLIDE_H
#define BM_SLIDE_H

#include "engine/instance.h"

static BM_INLINED void bm_store_run(uintptr_t *run, bool is_two, uintptr_t base)
{
    run[0] = base;
    if (is_two) {
        run[1] = base;
    }
}

/* A run lies within one quarter. */
static BM_INLINED void bm_slide_run(bankmap *mapper, bm_outlet *outlet, size_t page, bool is_two,
                                    uintptr_t base)
{
    bm_store_run(mapper->bus.pages.base + page, is_two, base);
    if (BANKMAP_LIKELY(bm_owner_of(outlet, page) == mapper)) {
        bm_store_run(outlet->pages.base + page, is_two, base);
    }
}

/* `pages` is the switch's, loaded before any store that a compiler must think could change it. */
static BM_INLINED void bm_slide_in_outlet(bankmap *mapper, bm_outlet *outlet,
                                          const struct bankmap_switch *to, uint32_t pages,
                                          uintptr_t base)
{
    if (BANKMAP_LIKELY((pages & BANKMAP_TWO_RUNS) == 0)) {
        bm_slide_run(mapper, outlet, pages % BANKMAP_PAGE_COUNT, false, base);
    } else if ((pages & BANKMAP_RUNS_OF_TWO) == 0) {
        bm_slide_run(mapper, outlet, pages % BANKMAP_PAGE_COUNT, false, base);
        bm_slide_run(mapper, outlet, pages >> 16, false, base + (uintptr_t)to->mirror);
    } else {
        bm_slide_run(mapper, outlet, pages % BANKMAP_PAGE_COUNT, true, base);
        bm_slide_run(mapper, outlet, pages >> 16, true, base + (uintptr_t)to->mirror);
    }
}

#endif
