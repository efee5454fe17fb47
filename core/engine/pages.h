/* The page table, its copy in an outlet, and the pointers of a host that keeps its own. */
#ifndef BM_PAGES_H
#define BM_PAGES_H

#include "engine/instance.h"

/* After decoders in a page began or ceased to be live. */
void bm_find_decoded(bankmap *mapper, size_t page);
/* Works a page out from the runs of bytes in it. Any page can be made this way. */
void bm_derive_page(bankmap *mapper, size_t page);

static inline void bm_outlet_take(bm_outlet *outlet, const struct bankmap_pages *from, size_t page)
{
    const uint32_t end = bm_start_of(page) + BM_PAGE_SIZE;
    outlet->pages.base[page] = from->base[page];
    outlet->pages.hole[page] = from->hole[page];
    if (outlet->trap_from[page] != end) {
        outlet->pages.hole[page].start = bm_min(from->hole[page].start, outlet->trap_from[page]);
        outlet->pages.hole[page].end = end;
    }
}

/* Whether the mapper's outlet holds a copy of this page. */
static inline bool bm_is_shown(const bankmap *mapper, size_t page)
{
    return mapper->outlet && bm_owner_of(mapper->outlet, page) == mapper;
}

static inline void bm_move_page(bankmap *mapper, size_t page, uintptr_t base)
{
    mapper->bus.pages.base[page] = base;
    if (bm_is_shown(mapper, page)) {
        mapper->outlet->pages.base[page] = base;
    }
}

static inline void bm_set_page(bankmap *mapper, size_t page, uintptr_t base,
                               struct bankmap_hole hole)
{
    mapper->bus.pages.base[page] = base;
    mapper->bus.pages.hole[page] = hole;
    if (bm_is_shown(mapper, page)) {
        bm_outlet_take(mapper->outlet, &mapper->bus.pages, page);
    }
}

/* The hole of a page whose pointer is good up to `open`. */
static inline struct bankmap_hole bm_hole_from(const bankmap *mapper, size_t page, uint32_t open)
{
    const uint32_t end = bm_start_of(page) + BM_PAGE_SIZE;
    const struct bankmap_hole decoded = mapper->decoded[page];
    return (struct bankmap_hole){bm_min(open, decoded.start), open == end ? decoded.end : end};
}

static inline const bm_view *bm_view_of(const bm_route *route, uint32_t bank)
{
    if (BANKMAP_LIKELY(bank < route->limit)) {
        return &route->views[BM_WHOLE];
    }
    return &route->views[bank < route->past_from ? BM_PARTIAL : BM_PAST];
}

static inline uintptr_t bm_bytes_of(const bm_view *view, uint32_t bank)
{
    return view->bytes + (uintptr_t)(bank * view->stride);
}

#endif
