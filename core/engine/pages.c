/* Derives the page tables, and the host's pointers, from the registers. */
#include "engine/instance.h"

static uint32_t to_boundary(uint32_t position, uint32_t mask)
{
    return mask - (position & mask) + 1;
}

static uint32_t unmapped_run(const uint8_t *places, uint32_t address)
{
    uint32_t end = address + to_boundary(address, BM_BLOCK_SIZE - 1);
    while (end % BM_PAGE_SIZE != 0 && places[end >> 8] == BANKMAP_NONE) {
        end += BM_BLOCK_SIZE;
    }
    return end - address;
}

bm_target bm_resolve(const bankmap *mapper, bankmap_direction direction, uint16_t address)
{
    const uint8_t entry = mapper->places[direction][address >> 8];
    if (entry == BANKMAP_NONE) {
        return (bm_target){.run = unmapped_run(mapper->places[direction], address),
                           .window = BANKMAP_NONE};
    }
    const bankmap_window *window = &mapper->spec->windows[entry / BANKMAP_MAX_PLACES];
    const uint32_t position = (uint32_t)address - window->places[entry % BANKMAP_MAX_PLACES].start;
    const bm_inputs in = bm_inputs_of(mapper, 0, 0);
    const bm_selection chosen = bm_select(window, direction, position, &in);
    bm_target target = {
        .rule = chosen.rule,
        .run = bm_min(window->size - position, to_boundary(address, BM_PAGE_SIZE - 1)),
        .window = entry / BANKMAP_MAX_PLACES,
        .undefined = chosen.undefined != 0,
    };
    if (chosen.rule) {
        const bm_memory *memory = &mapper->memories[chosen.rule->memory];
        const uint32_t linear =
            bm_ones(chosen.rule->bank_bits) & bm_wrap_mask(&memory->geometry, chosen.rule);
        target.offset = bm_wrap(&memory->geometry, chosen.rule, chosen.offset);
        target.run =
            bm_min(target.run, to_boundary((uint32_t)chosen.offset, linear & (BM_PAGE_SIZE - 1)));
        if (target.offset < memory->present) {
            target.run = bm_min(target.run, memory->present - target.offset);
        } else if (target.offset == BM_OUTSIDE &&
                   (memory->cells || memory->geometry.past_end == BANKMAP_PAST_END_OPEN)) {
            target.rule = NULL;
        }
    }
    return target;
}

bool bm_traps(const bankmap *mapper, bankmap_direction direction, const bm_target *target)
{
    if (bm_owes_warning(mapper, target)) {
        return true;
    }
    if (!target->rule) {
        return direction == BANKMAP_WRITE || mapper->spec->open_bus_is_address ||
               mapper->spec->open_bus != 0xFF;
    }
    const bankmap_memory_type type = mapper->spec->memories[target->rule->memory].type;
    if (direction == BANKMAP_READ) {
        return type == BANKMAP_FLASH && !bm_flash_shows_array(&mapper->flash.state);
    }
    return type != BANKMAP_RAM && (type != BANKMAP_BATTERY || mapper->setup.track_battery_writes);
}

/* Bytes that can be reached without the engine, or NULL for as many that cannot. */
typedef struct span {
    const uint8_t *bytes;
    uint32_t size;
} span;

static span run_at(const bankmap *mapper, bankmap_direction direction, uint32_t address)
{
    const bm_target target = bm_resolve(mapper, direction, (uint16_t)address);
    if (bm_traps(mapper, direction, &target)) {
        return (span){NULL, target.run};
    }
    if (target.rule && target.offset < mapper->memories[target.rule->memory].present) {
        return (span){mapper->memories[target.rule->memory].bytes + target.offset, target.run};
    }
    const uint8_t *blank = mapper->setup.blank;
    return (span){blank ? blank + address % BANKMAP_BLANK_SIZE : NULL, target.run};
}

/* Joins the runs that follow on in the host's memory, up to `end`. */
static span span_at(const bankmap *mapper, bankmap_direction direction, uint32_t address,
                    uint32_t end)
{
    span whole = run_at(mapper, direction, address);
    while (address + whole.size < end) {
        const span next = run_at(mapper, direction, address + whole.size);
        if (next.bytes != (whole.bytes ? whole.bytes + whole.size : NULL)) {
            break;
        }
        whole.size += next.size;
    }
    whole.size = bm_min(whole.size, end - address);
    return whole;
}

static uint64_t live_in(const bankmap *mapper, bankmap_direction direction)
{
    return mapper->live & mapper->serving[BANKMAP_MEMORY_SPACE][direction];
}

static void derive_page(bankmap *mapper, bankmap_direction direction, uint32_t page)
{
    const uint32_t start = page << BANKMAP_PAGE_BITS;
    const uint32_t end = start + BM_PAGE_SIZE;
    const span head = span_at(mapper, direction, start, end);
    span tail = {0};
    for (uint32_t at = start + head.size; at < end; at += tail.size) {
        tail = span_at(mapper, direction, at, end);
    }
    /* Even a page that traps points at readable bytes. */
    uintptr_t base = (uintptr_t)mapper->setup.blank - start;
    uint32_t hole_start = start;
    uint32_t hole_end = end;
    if (head.bytes && (!tail.bytes || head.size >= tail.size)) {
        base = (uintptr_t)head.bytes - start;
        hole_start = start + head.size;
    } else if (tail.bytes) {
        hole_end = end - tail.size;
        base = (uintptr_t)tail.bytes - hole_end;
    }
    for (uint64_t rest = live_in(mapper, direction); rest != 0;) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&rest)];
        if (bm_decodes(decoder, start, BM_PAGE_SIZE)) {
            const uint32_t after = bm_min(decoder->last + 1U, end);
            hole_end = hole_start == end ? after : bm_max(hole_end, after);
            hole_start = bm_min(hole_start, bm_max(decoder->first, start));
        }
    }
    struct bankmap_pages *pages = &mapper->bus.pages[direction];
    pages->base[page] = base;
    pages->hole_start[page] = hole_start;
    pages->hole_end[page] = hole_end;
}

static uint64_t live_decoders(const bankmap *mapper)
{
    const bm_inputs in = bm_inputs_of(mapper, 0, 0);
    uint64_t live = 0;
    for (size_t i = mapper->spec->decoder_count; i-- > 0;) {
        const bankmap_condition *condition = &mapper->spec->decoders[i].condition;
        const bool may_fire = condition->test_count == 0 || bm_holds(condition, &in) ||
                              (bm_condition_signals(condition) & BM_BUS_SIGNALS) != 0;
        live = live << 1 | may_fire;
    }
    return live;
}

void bm_refresh(bankmap *mapper, uint32_t pages)
{
    const uint64_t was_live = mapper->live;
    const bool was_direct = mapper->bus.direct;
    bm_disarm_switches(mapper);
    mapper->live = live_decoders(mapper);
    mapper->bus.direct = true;
    for (uint32_t page = 0; page < BANKMAP_PAGE_COUNT; page++) {
        if ((pages >> page & 1) != 0) {
            derive_page(mapper, BANKMAP_READ, page);
            derive_page(mapper, BANKMAP_WRITE, page);
        }
        if (mapper->bus.pages[BANKMAP_READ].hole_start[page] != (page + 1) << BANKMAP_PAGE_BITS) {
            mapper->bus.direct = false;
        }
    }
    bm_report_changes(mapper, was_live ^ mapper->live);
    if (mapper->on_direct && mapper->bus.direct != was_direct) {
        mapper->on_direct(mapper->direct_context, mapper->bus.direct);
    }
}

static const uint8_t *host_page(const bankmap *mapper, bankmap_direction direction, uint32_t start,
                                size_t host_size)
{
    if (!bm_is_power_of_two(host_size) || host_size > BANKMAP_BLANK_SIZE ||
        (start & (host_size - 1)) != 0 || (direction == BANKMAP_WRITE && !mapper->has_ram)) {
        return NULL;
    }
    const uint32_t size = (uint32_t)host_size;
    const struct bankmap_pages *pages = &mapper->bus.pages[direction];
    if (start + size <= pages->hole_start[start >> BANKMAP_PAGE_BITS]) {
        return bankmap_pages_byte(pages, start);
    }
    for (uint64_t rest = live_in(mapper, direction); rest != 0;) {
        if (bm_decodes(&mapper->spec->decoders[bm_take_lowest(&rest)], start, size)) {
            return NULL;
        }
    }
    const span whole = span_at(mapper, direction, start, start + size);
    return whole.size == size ? whole.bytes : NULL;
}

const uint8_t *bankmap_read_pointer(const bankmap *mapper, uint16_t page, size_t size)
{
    return host_page(mapper, BANKMAP_READ, page, size);
}

uint8_t *bankmap_write_pointer(const bankmap *mapper, uint16_t page, size_t size)
{
    /* Only RAM gives a span to write to, and its bytes are its cells. */
    return (uint8_t *)(uintptr_t)host_page(mapper, BANKMAP_WRITE, page, size);
}
