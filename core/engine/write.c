/* Every write that the inline code does not settle: to memory, to a port, or to another slot. */
#include "engine/flash_socket.h"
#include "engine/hooked.h"
#include "engine/latch.h"
#include "engine/slide.h"

static BM_NOT_INLINED void report_both(const bankmap *mapper, const bm_switch_plan *plan)
{
    mapper->on_change(mapper->change_context, plan->ranges[0][0], plan->ranges[0][1]);
    mapper->on_change(mapper->change_context, plan->ranges[1][0], plan->ranges[1][1]);
}

static BM_INLINED void report_slide(bankmap *mapper, const struct bankmap_switch *to,
                                    uintptr_t base)
{
    const bm_switch_plan *plan = to->plan;
    const uint64_t key = base + plan->ranges[0][0];
    uint64_t *const first = plan->keys[0];
    uint64_t *const second = plan->keys[1];
    if (BANKMAP_LIKELY(*first != key)) {
        *first = *second = key;
        if (to->mirror != 0) {
            report_both(mapper, plan);
        } else {
            mapper->on_change(mapper->change_context, plan->ranges[0][0], plan->ranges[0][1]);
        }
    }
}

static BM_NOT_INLINED void slide_in_outlet(bankmap *mapper, const struct bankmap_switch *to,
                                           uintptr_t base)
{
    bm_slide_in_outlet(mapper, mapper->outlet, to, to->pages, base);
    if (mapper->on_change) {
        report_slide(mapper, to, base);
    }
}

void bankmap_trap_moved(bankmap *mapper, const struct bankmap_switch *to, uintptr_t base)
{
    if (BANKMAP_LIKELY((to->pages & BANKMAP_COPIED) == 0)) {
        report_slide(mapper, to, base);
    } else {
        slide_in_outlet(mapper, to, base);
    }
}

static BM_NOT_INLINED void write_devices(const bankmap *mapper, uint64_t firing, uint16_t address,
                                         uint8_t value)
{
    while (firing != 0) {
        const bankmap_device *device =
            &mapper->devices[mapper->circuit.latches[bm_take_lowest(&firing)].target];
        if (device->write) {
            device->write(device->context, address, value);
        }
    }
}

static BM_INLINED void write_decoded(bankmap *mapper, uint64_t firing, uint16_t address,
                                     uint8_t value)
{
    if ((firing & mapper->circuit.devices) != 0) {
        write_devices(mapper, firing & mapper->circuit.devices, address, value);
    }
    bm_store(mapper, firing & mapper->circuit.stores & ~mapper->idle);
}

static void warn_of(const bankmap *mapper, bm_flash_outcome outcome, bool is_shared,
                    uint16_t address)
{
    if (outcome == BM_FLASH_CANCELLED) {
        bm_warn(mapper, BANKMAP_ERASE_CANCELLED, address);
    }
    /* Switching banks while the chip works is fair. */
    if (outcome == BM_FLASH_BUSY && !is_shared) {
        bm_warn(mapper, BANKMAP_COMMAND_WHILE_BUSY, address);
    }
    if (outcome == BM_FLASH_OVERWROTE) {
        bm_warn(mapper, BANKMAP_NOT_ERASED, address);
    }
}

static BM_NOT_INLINED void write_window(bankmap *mapper, uint64_t firing, uint16_t address,
                                        uint8_t value)
{
    const bool is_shared = (firing & ~mapper->circuit.hooks) != 0;
    bm_flash_outcome outcome = BM_FLASH_TAKEN;
    bm_passage p;
    bm_begin_passage(mapper, &p, BANKMAP_WRITE_CYCLE, address, value, firing);
    if (mapper->wary_lanes != 0) {
        bm_warn_if_undefined(mapper, p.lane, address);
    }
    const bankmap_access landed = p.access;
    if (landed.memory != BANKMAP_NONE && landed.memory == mapper->flash_memory) {
        outcome = bm_flash_ignores(&mapper->flash.state, landed.value)
                      ? BM_FLASH_TAKEN
                      : bm_write_flash(mapper, landed.offset, landed.value, is_shared);
    } else if (landed.memory != BANKMAP_NONE && mapper->memories[landed.memory].cells) {
        mapper->memories[landed.memory].cells[landed.offset] = landed.value;
        mapper->battery_written |= mapper->spec->memories[landed.memory].type == BANKMAP_BATTERY;
    }
    if (p.is_hooked) {
        bm_end_passage(mapper, &p, landed.value);
        bm_commit_passage(mapper, &p);
    }
    const bool may_switch =
        is_shared && (outcome == BM_FLASH_PROGRAMMED || outcome == BM_FLASH_OVERWROTE);
    const uint32_t before = may_switch ? bm_resolve(mapper, BANKMAP_WRITE, address).offset : 0;
    write_decoded(mapper, firing, address, value);
    warn_of(mapper, outcome, is_shared, address);
    if (may_switch && bm_resolve(mapper, BANKMAP_WRITE, address).offset != before) {
        bm_warn(mapper, BANKMAP_PROGRAM_SWITCHES_BANK, address);
    }
}

/* Does the window's part of a write, if that is nothing or a plain store. */
static BM_INLINED bool settle_window(bankmap *mapper, uint64_t firing, uint16_t address,
                                     uint8_t value)
{
    if ((firing & mapper->circuit.blocking) != 0) {
        return true;
    }
    if ((mapper->partial_pages >> bankmap_page_at(BANKMAP_WRITE, address) & 1) == 0) {
        *bankmap_pages_byte(&mapper->bus.pages, BANKMAP_WRITE, address) = value;
        return true;
    }
    const uint8_t entry = mapper->circuit.places[BANKMAP_WRITE][address >> 8];
    if (entry == BANKMAP_NONE) {
        return true;
    }
    const uint64_t live =
        mapper->live_routes &
        mapper->circuit.lanes[entry / BANKMAP_MAX_PLACES * 2U + BANKMAP_WRITE].routes;
    return (live & mapper->circuit.ram_routes) == 0 && mapper->wary_lanes == 0 &&
           (live == 0 || bm_flash_ignores(&mapper->flash.state, value));
}

/* Memory sees a write first, in the bank selected before it. Then the registers change. */
static BM_NOT_INLINED void write_slowly(bankmap *mapper, bankmap_space space, uint64_t firing,
                                        uint16_t address, uint8_t value)
{
    firing = bm_confirm(mapper, firing);
    const bool is_hooked =
        (firing & mapper->circuit.hooks) != 0 && (firing & mapper->circuit.blocking) == 0;
    if (space == BANKMAP_PORT_SPACE ||
        (!is_hooked && settle_window(mapper, firing, address, value))) {
        write_decoded(mapper, firing, address, value);
    } else {
        write_window(mapper, firing, address, value);
    }
}

/* The same, with no call before the stores if none is needed. */
static BM_INLINED void write_in_full(bankmap *mapper, bankmap_space space, uint16_t address,
                                     uint8_t value)
{
    const uint64_t firing = bm_live_candidates(mapper, space, BANKMAP_WRITE, address, value);
    if ((firing & mapper->circuit.uncommon) != 0 ||
        (space == BANKMAP_MEMORY_SPACE && !settle_window(mapper, firing, address, value))) {
        write_slowly(mapper, space, firing, address, value);
    } else {
        bm_store(mapper, firing & ~mapper->idle);
    }
}

BM_NOT_INLINED void bankmap_trap_write(bankmap *mapper, uint16_t address, uint8_t value)
{
    write_in_full(mapper, BANKMAP_MEMORY_SPACE, address, value);
}

static BM_NOT_INLINED void write_port(bankmap *mapper, uint16_t port, uint8_t value)
{
    write_in_full(mapper, BANKMAP_PORT_SPACE, port, value);
}

void bankmap_out(bankmap *mapper, uint16_t port, uint8_t value)
{
    const struct bankmap_switch *to =
        bankmap_switch_in(&mapper->bus, mapper->port_switch_at[port & 0xFF]);
    if (BANKMAP_LIKELY(bankmap_switch_takes(to, port))) {
        const uint32_t stored = bankmap_switch_merge(to, port, value);
        if (BANKMAP_LIKELY(bankmap_switch_allows(to, stored))) {
            bankmap_switch_move(mapper, to, stored);
            return;
        }
    }
    write_port(mapper, port, value);
}

void bankmap_snoop(bankmap *mapper, uint16_t address, uint8_t value)
{
    const uint64_t firing =
        bm_live_candidates(mapper, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE, address, value);
    write_decoded(mapper, bm_confirm(mapper, firing & mapper->circuit.snooping), address, value);
}
