#include "engine/pages.h"

#include "engine/resolve.h"

/* Bytes that can be reached without the engine, or NULL for as many that cannot. */
typedef struct span {
    const uint8_t *bytes;
    uint32_t size;
} span;

static BM_NOT_INLINED span resolve_run(const bankmap *mapper, bankmap_direction direction,
                                       uint32_t address)
{
    const bm_target target = bm_resolve(mapper, direction, (uint16_t)address);
    const uint8_t memory = target.rule ? target.rule->memory : BANKMAP_NONE;
    if (!bm_allows_pointers(mapper, direction, memory) || bm_owes_warning(mapper, target.lane)) {
        return (span){NULL, target.run};
    }
    if (target.rule && target.offset < mapper->memories[memory].present) {
        return (span){mapper->memories[memory].bytes + target.offset, target.run};
    }
    const uint8_t *blank = mapper->setup.blank;
    return (span){blank ? blank + address % BANKMAP_BLANK_SIZE : NULL, target.run};
}

static BM_INLINED span run_at(const bankmap *mapper, bankmap_direction direction, uint32_t address)
{
    const uint8_t entry = mapper->circuit.places[direction][address >> 8];
    if (entry == BANKMAP_NONE && direction == BANKMAP_WRITE) {
        return (span){NULL, bm_unmapped_run(mapper, direction, address)};
    }
    if (entry == BANKMAP_NONE || mapper->wary_lanes != 0) {
        return resolve_run(mapper, direction, address);
    }
    const size_t lane = entry / BANKMAP_MAX_PLACES * 2U + direction;
    const bankmap_window *window = &mapper->spec->windows[lane / 2];
    const bm_route *route = bm_route_of(mapper, lane);
    const uint32_t position = address - window->places[entry % BANKMAP_MAX_PLACES].start;
    const uint32_t bank = bm_bank_of(mapper, route);
    const bm_view *view = bm_view_of(route, bank);
    const uint32_t size = bm_min(window->size - position, BM_PAGE_SIZE - address % BM_PAGE_SIZE);
    const uint32_t repeat = view->shape >> 16;
    if (view->shape == 0) {
        return (span){NULL, size};
    }
    if (bank >= route->limit) {
        return resolve_run(mapper, direction, address);
    }
    return (span){(const uint8_t *)bm_bytes_of(view, bank) + (position & repeat),
                  bm_min(size - 1, repeat - (position & repeat)) + 1};
}

/* Joins the runs that follow on in the host's memory, up to `end`, and gives the first that does
 * not. */
static span span_at(const bankmap *mapper, bankmap_direction direction, uint32_t address,
                    uint32_t end, span *next)
{
    span whole = run_at(mapper, direction, address);
    while (address + whole.size < end) {
        *next = run_at(mapper, direction, address + whole.size);
        if (next->bytes != (whole.bytes ? whole.bytes + whole.size : NULL)) {
            return whole;
        }
        whole.size += next->size;
    }
    *next = (span){0};
    return (span){whole.bytes, end - address};
}

void bm_find_decoded(bankmap *mapper, size_t page)
{
    const uint32_t start = bm_start_of(page);
    const uint32_t end = start + BM_PAGE_SIZE;
    uint64_t live = mapper->live_decoders & mapper->circuit.in_page[page];
    struct bankmap_hole span_of_all = {end, live != 0 ? start : end};
    mapper->decoded_pages = (mapper->decoded_pages & ~(1U << page)) | (uint32_t)(live != 0) << page;
    while (live != 0) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&live)];
        span_of_all.start = bm_min(span_of_all.start, bm_max(decoder->first, start));
        span_of_all.end = bm_max(span_of_all.end, bm_min(decoder->last + 1U, end));
    }
    mapper->decoded[page] = span_of_all;
}

/* The page's first span gets the pointer, unless a longer run fills the rest. Even a page that
 * traps points at readable bytes. */
void bm_derive_page(bankmap *mapper, size_t page)
{
    const uint32_t start = bm_start_of(page);
    const uint32_t end = start + BM_PAGE_SIZE;
    span tail;
    const span head = span_at(mapper, bm_direction_of(page), start, end, &tail);
    const uint32_t middle = start + head.size;
    const uint32_t open = head.bytes ? middle : start;
    mapper->partial_pages = (mapper->partial_pages & ~(1U << page)) | (uint32_t)(open != end)
                                                                          << page;
    if (tail.bytes && middle + tail.size == end && (!head.bytes || tail.size > head.size)) {
        const bool is_decoded = (mapper->decoded_pages >> page & 1) != 0;
        const uint32_t resumes = bm_max(middle, is_decoded ? mapper->decoded[page].end : 0);
        bm_set_page(mapper, page, (uintptr_t)tail.bytes - middle,
                    (struct bankmap_hole){start, resumes});
    } else {
        bm_set_page(mapper, page,
                    (uintptr_t)(head.bytes ? head.bytes : mapper->setup.blank) - start,
                    bm_hole_from(mapper, page, open));
    }
}

static BM_NOT_INLINED const uint8_t *
find_host_page(const bankmap *mapper, bankmap_direction direction, uint32_t start, uint32_t size)
{
    const uint64_t *decoders = mapper->circuit.in_page;
    const size_t first = bankmap_page_at(direction, start);
    const size_t last = bankmap_page_at(direction, start + size - 1);
    const struct bankmap_pages *pages = &mapper->bus.pages;
    if (first != last && ((mapper->partial_pages | mapper->decoded_pages) >> first & 3) == 0 &&
        pages->base[first] == pages->base[last]) {
        return bankmap_pages_byte(pages, direction, start);
    }
    for (uint64_t rest = mapper->live_decoders & (decoders[first] | decoders[last]); rest != 0;) {
        if (bm_decodes(&mapper->spec->decoders[bm_take_lowest(&rest)], start, size)) {
            return NULL;
        }
    }
    const span whole = span_at(mapper, direction, start, start + size, &(span){0});
    return whole.size == size ? whole.bytes : NULL;
}

static inline const uint8_t *host_page(const bankmap *mapper, bankmap_direction direction,
                                       uint32_t start, size_t size)
{
    const size_t page = bankmap_page_at(direction, start);
    if (!BANKMAP_LIKELY(size - 1 < BANKMAP_BLANK_SIZE && ((start | size) & (size - 1)) == 0)) {
        return NULL;
    }
    if (BANKMAP_LIKELY(start + size <= mapper->bus.pages.hole[page].start)) {
        return bankmap_pages_byte(&mapper->bus.pages, direction, start);
    }
    const bool is_unwritable =
        direction == BANKMAP_WRITE && (mapper->live_routes & mapper->circuit.ram_routes) == 0;
    return is_unwritable ? NULL : find_host_page(mapper, direction, start, (uint32_t)size);
}

const uint8_t *(bankmap_read_pointer)(const bankmap *mapper, uint16_t page, size_t size)
{
    return host_page(mapper, BANKMAP_READ, page, size);
}

uint8_t *bankmap_write_pointer(const bankmap *mapper, uint16_t page, size_t size)
{
    /* Only RAM gives a span to write to, and its bytes are its cells. */
    return (uint8_t *)(uintptr_t)host_page(mapper, BANKMAP_WRITE, page, size);
}
