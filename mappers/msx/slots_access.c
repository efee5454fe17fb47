/* Every access that the flat page table does not settle. */
#include "engine/resolve.h"
#include "engine/slide.h"
#include "msx/slots.h"

enum { OPEN_BUS = 0xFF };

static const bankmap_device *device_at(const bankmap_msx *msx, size_t address)
{
    return &msx->devices[bm_slot_in(msx->choices, address >> 14)];
}

bankmap *bankmap_msx_selected(const bankmap_msx *msx, uint16_t address)
{
    bankmap *mapper = msx->flat.shown[address >> 14];
    return mapper == msx->vacant || bm_is_secondary_register(msx, address) ? NULL : mapper;
}

/* A device's read or peek, or the register that covers it. */
static uint8_t read_other(const bankmap_msx *msx, uint16_t address,
                          uint8_t (*read)(void *, uint16_t))
{
    if (bm_is_secondary_register(msx, address)) {
        return (uint8_t)~msx->secondary[bm_top_slot(msx)];
    }
    return read ? read(device_at(msx, address)->context, address) : OPEN_BUS;
}

uint8_t bankmap_msx_peek(const bankmap_msx *msx, uint16_t address)
{
    const bankmap *mapper = bankmap_msx_selected(msx, address);
    return mapper ? bankmap_peek(mapper, address)
                  : read_other(msx, address, device_at(msx, address)->peek);
}

uint32_t bankmap_msx_trap_read(bankmap_msx *msx, size_t address)
{
    bankmap *mapper = bankmap_msx_selected(msx, (uint16_t)address);
    return mapper ? bankmap_read(mapper, (uint16_t)address)
                  : read_other(msx, (uint16_t)address, device_at(msx, address)->read);
}

static BM_INLINED void write_primary(bankmap_msx *msx, uint8_t value)
{
    msx->primary = value;
    bm_msx_select(msx);
}

static BM_INLINED void write_secondary(bankmap_msx *msx, uint32_t value)
{
    msx->secondary[bm_top_slot(msx)] = value;
    bm_msx_select(msx);
}

static BM_NOT_INLINED void write_anywhere(bankmap_msx *msx, uint16_t address, uint8_t value)
{
    bankmap *selected = bankmap_msx_selected(msx, address);
    const bankmap_device *device = device_at(msx, address);
    for (uint32_t rest = msx->snoopers; rest != 0;) {
        bankmap *mapper = msx->mappers[bm_take_lowest32(&rest)];
        if (mapper != selected) {
            bankmap_snoop(mapper, address, value);
        }
    }
    if (selected) {
        bankmap_write(selected, address, value);
    } else if (bm_is_secondary_register(msx, address)) {
        write_secondary(msx, value);
    } else if (device->write) {
        device->write(device->context, address, value);
    }
}

static BM_INLINED bool is_quiet(const struct bankmap_switch *to, uint32_t stored)
{
    return BANKMAP_LIKELY(bankmap_switch_allows(to, stored)) &&
           BANKMAP_LIKELY((to->pages & BANKMAP_REPORTED) == 0);
}

/* The short form, unless the host must hear of it. False if the write needs more. */
static BM_INLINED bool switch_bank(bankmap_msx *msx, bankmap *mapper, uint32_t address,
                                   uint32_t value)
{
    const struct bankmap_switch *to = bankmap_switch_for(&mapper->bus, address);
    if (!BANKMAP_LIKELY(bankmap_switch_takes(to, address))) {
        return false;
    }
    const uint32_t stored = bankmap_switch_merge(to, address, value);
    if (!BANKMAP_LIKELY(is_quiet(to, stored))) {
        return false;
    }
    const uintptr_t base = bankmap_switch_base(to, stored);
    const uint32_t pages = to->pages;
    *to->reg = stored;
    bm_slide_in_outlet(mapper, &msx->flat, to, pages, base);
    return true;
}

static BM_NOT_INLINED void write_selected(bankmap_msx *msx, size_t address, uint32_t value)
{
    bankmap *mapper = msx->flat.shown[address >> 14];
    if (mapper != msx->vacant) {
        bankmap_write(mapper, (uint16_t)address, (uint8_t)value);
    } else {
        write_anywhere(msx, (uint16_t)address, (uint8_t)value);
    }
}

void bankmap_msx_trap_write(bankmap_msx *msx, size_t address, uint32_t value)
{
    if (BANKMAP_LIKELY(address < msx->private_below)) {
        if (!switch_bank(msx, msx->flat.shown[address >> 14], (uint32_t)address, value)) {
            write_selected(msx, address, value);
        }
    } else if (BANKMAP_LIKELY(msx->snoopers == 0)) {
        write_secondary(msx, value);
    } else {
        write_anywhere(msx, (uint16_t)address, (uint8_t)value);
    }
}

uint8_t bankmap_msx_in(bankmap_msx *msx, uint16_t port)
{
    if ((port & 0xFF) == BM_PRIMARY_PORT) {
        return msx->primary;
    }
    uint8_t value = OPEN_BUS;
    for (uint32_t rest = msx->by_port[BANKMAP_READ][port & 0xFF]; rest != 0;) {
        bankmap *mapper = msx->mappers[bm_take_lowest32(&rest)];
        if (bm_decoders_at(mapper, BANKMAP_PORT_SPACE, BANKMAP_READ, port) != 0) {
            value &= bankmap_in(mapper, port);
        }
    }
    return value;
}

static inline void move_quarter(struct bankmap_pages *pages, size_t quarter, uintptr_t base)
{
    const uintptr_t two[] = {base, base};
    memcpy(&pages->base[2 * quarter], two, sizeof two);
    memcpy(&pages->base[2 * quarter + BANKMAP_PAGE_COUNT], two, sizeof two);
}

/* switch_bank, less all that a RAM mapper has no use for. False if the write needs more. */
static BM_INLINED bool page_ram(bankmap_msx *msx, size_t quarter, uint32_t value)
{
    bankmap *mapper = msx->pagers[quarter].mapper;
    const struct bankmap_switch *to = msx->pagers[quarter].to;
    if (!BANKMAP_LIKELY(is_quiet(to, value))) {
        return false;
    }
    const uintptr_t base = to->origin + ((value & to->bank_mask) << 14);
    *to->reg = value & to->take;
    move_quarter(&mapper->bus.pages, quarter, base);
    if (BANKMAP_LIKELY(msx->flat.shown[quarter] == mapper)) {
        move_quarter(&msx->flat.pages, quarter, base);
    }
    return true;
}

static BM_NOT_INLINED void out_to_all(bankmap_msx *msx, uint16_t port, uint8_t value)
{
    if ((port & 0xFF) == BM_PRIMARY_PORT) {
        write_primary(msx, value);
    }
    for (uint32_t rest = msx->by_port[BANKMAP_WRITE][port & 0xFF]; rest != 0;) {
        bankmap_out(msx->mappers[bm_take_lowest32(&rest)], port, value);
    }
}

static BM_NOT_INLINED void out_elsewhere(bankmap_msx *msx, uint16_t port, uint8_t value)
{
    if (msx->by_port[BANKMAP_WRITE][port & 0xFF] != 0) {
        out_to_all(msx, port, value);
    } else if ((port & 0xFF) == BM_PRIMARY_PORT) {
        write_primary(msx, value);
    }
}

void bankmap_msx_out(bankmap_msx *msx, uint16_t port, uint8_t value)
{
    const uint32_t quarter = (port & 0xFFU) - BM_RAM_PORTS;
    if (!BANKMAP_LIKELY(quarter < BM_QUARTERS && page_ram(msx, quarter, value))) {
        out_elsewhere(msx, port, value);
    }
}
