/* The slot system. Source: the MSX Technical Data Book, and openMSX, MSXCPUInterface.cc. */
#include "msx/slots.h"

#include "engine/bits.h"
#include "hosted/error.h"

#include <stdlib.h>

enum { PRIMARY_PORT = 0xA8, SECONDARY_ADDRESS = 0xFFFF, OPEN_BUS = 0xFF };

static size_t choice_for(uint8_t slot_register, uint32_t address)
{
    return (size_t)slot_register >> 2 * (address >> 14) & 3;
}

static const bm_slot *slot_at(const bankmap_msx *msx, uint32_t address)
{
    const size_t primary = choice_for(msx->primary, address);
    return &msx->slots[4 * primary + choice_for(msx->secondary[primary], address)];
}

static bool is_secondary_register(const bankmap_msx *msx, uint32_t address)
{
    return address == SECONDARY_ADDRESS &&
           (msx->expanded >> choice_for(msx->primary, address) & 1) != 0;
}

static void flatten_page(bankmap_msx *msx, uint32_t page)
{
    const uint32_t start = page << BANKMAP_PAGE_BITS;
    const uint32_t end = start + BM_PAGE_SIZE;
    const struct bankmap_bus *bus = (const struct bankmap_bus *)slot_at(msx, start)->mapper;
    for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
        struct bankmap_pages *to = &msx->pages[way];
        const bool direct = bus && (way == BANKMAP_READ || (msx->snooped_pages >> page & 1) == 0);
        to->base[page] = direct ? bus->pages[way].base[page] : 0;
        to->hole_start[page] = direct ? bus->pages[way].hole_start[page] : start;
        to->hole_end[page] = direct ? bus->pages[way].hole_end[page] : end;
        if (is_secondary_register(msx, end - 1)) {
            to->hole_start[page] = bm_min(to->hole_start[page], SECONDARY_ADDRESS);
            to->hole_end[page] = end;
        }
    }
}

void bm_msx_flatten(bankmap_msx *msx)
{
    for (uint32_t page = 0; page < BANKMAP_PAGE_COUNT; page++) {
        flatten_page(msx, page);
    }
}

static void follow_mapper(void *context, uint16_t first, uint16_t last)
{
    const bm_slot *slot = context;
    for (uint32_t page = first / BM_PAGE_SIZE; page <= last / BM_PAGE_SIZE; page++) {
        if (slot_at(slot->msx, page * BM_PAGE_SIZE) == slot) {
            flatten_page(slot->msx, page);
        }
    }
}

bankmap_msx *bankmap_msx_create(uint8_t expanded, bankmap_error *error)
{
    bankmap_msx *msx = calloc(1, sizeof *msx);
    if (!msx) {
        bm_fail_status(error, BANKMAP_NO_MEMORY);
        return NULL;
    }
    msx->expanded = expanded & 0x0F;
    bm_msx_flatten(msx);
    return msx;
}

void bankmap_msx_destroy(bankmap_msx *msx)
{
    for (size_t i = 0; msx && i < BM_SLOTS; i++) {
        if (msx->slots[i].mapper) {
            bankmap_on_change(msx->slots[i].mapper, NULL, NULL);
        }
    }
    free(msx);
}

static uint8_t snooped_pages(const bankmap_msx *msx)
{
    uint32_t pages = 0;
    for (size_t i = 0; i < BM_SLOTS; i++) {
        for (uint32_t page = 0; msx->slots[i].mapper && page < BANKMAP_PAGE_COUNT; page++) {
            const uint32_t interest =
                bankmap_interest_in(bankmap_spec_of(msx->slots[i].mapper),
                                    (uint16_t)(page * BM_PAGE_SIZE), BM_PAGE_SIZE);
            pages |= (interest & BANKMAP_WANTS_SNOOPS) != 0 ? 1U << page : 0;
        }
    }
    return (uint8_t)pages;
}

static bool fill_slot(bankmap_msx *msx, size_t primary, size_t secondary, bm_slot contents)
{
    if (!msx || primary >= BM_PRIMARY_SLOTS ||
        secondary > ((msx->expanded >> primary & 1) != 0 ? 3U : 0U)) {
        return false;
    }
    bm_slot *slot = &msx->slots[4 * primary + secondary];
    for (size_t i = 0; i < BM_SLOTS; i++) {
        /* A cartridge is in one slot at a time. */
        bm_slot *other = &msx->slots[i];
        if (other->mapper && (other == slot || other->mapper == contents.mapper)) {
            bankmap_on_change(other->mapper, NULL, NULL);
            other->mapper = NULL;
        }
    }
    *slot = contents;
    if (slot->mapper) {
        bankmap_on_change(slot->mapper, follow_mapper, slot);
    }
    msx->snooped_pages = snooped_pages(msx);
    bm_msx_flatten(msx);
    return true;
}

bool bankmap_msx_insert(bankmap_msx *msx, size_t primary, size_t secondary, bankmap *mapper)
{
    return fill_slot(msx, primary, secondary, (bm_slot){.msx = msx, .mapper = mapper});
}

bool bankmap_msx_insert_device(bankmap_msx *msx, size_t primary, size_t secondary,
                               const bankmap_device *device)
{
    const bm_slot contents = {.msx = msx, .device = device ? *device : (bankmap_device){0}};
    return fill_slot(msx, primary, secondary, contents);
}

bankmap *bankmap_msx_selected(const bankmap_msx *msx, uint16_t address)
{
    return is_secondary_register(msx, address) ? NULL : slot_at(msx, address)->mapper;
}

uint8_t bankmap_msx_peek(const bankmap_msx *msx, uint16_t address)
{
    const bm_slot *slot = slot_at(msx, address);
    if (is_secondary_register(msx, address)) {
        return (uint8_t)~msx->secondary[choice_for(msx->primary, address)];
    }
    if (slot->mapper) {
        return bankmap_peek(slot->mapper, address);
    }
    return slot->device.peek ? slot->device.peek(slot->device.context, address) : OPEN_BUS;
}

uint8_t bankmap_msx_trap_read(bankmap_msx *msx, uint16_t address)
{
    const bm_slot *slot = slot_at(msx, address);
    if (is_secondary_register(msx, address)) {
        return bankmap_msx_peek(msx, address);
    }
    if (slot->mapper) {
        return bankmap_read(slot->mapper, address);
    }
    return slot->device.read ? slot->device.read(slot->device.context, address) : OPEN_BUS;
}

void bankmap_msx_trap_write(bankmap_msx *msx, uint16_t address, uint8_t value)
{
    const bm_slot *slot = slot_at(msx, address);
    if ((msx->snooped_pages >> address / BM_PAGE_SIZE & 1) != 0) {
        for (size_t i = 0; i < BM_SLOTS; i++) {
            if (msx->slots[i].mapper &&
                msx->slots[i].mapper != bankmap_msx_selected(msx, address)) {
                bankmap_snoop(msx->slots[i].mapper, address, value);
            }
        }
    }
    if (is_secondary_register(msx, address)) {
        msx->secondary[choice_for(msx->primary, address)] = value;
        bm_msx_flatten(msx);
    } else if (slot->mapper) {
        bankmap_write(slot->mapper, address, value);
    } else if (slot->device.write) {
        slot->device.write(slot->device.context, address, value);
    }
}

uint8_t bankmap_msx_in(bankmap_msx *msx, uint16_t port)
{
    if ((port & 0xFF) == PRIMARY_PORT) {
        return msx->primary;
    }
    uint8_t value = OPEN_BUS;
    for (size_t i = 0; i < BM_SLOTS; i++) {
        bankmap *mapper = msx->slots[i].mapper;
        if (mapper && (bankmap_interest_in(bankmap_spec_of(mapper), port, 1) & BANKMAP_WANTS_IN)) {
            value &= bankmap_in(mapper, port);
        }
    }
    return value;
}

void bankmap_msx_out(bankmap_msx *msx, uint16_t port, uint8_t value)
{
    if ((port & 0xFF) == PRIMARY_PORT) {
        msx->primary = value;
        bm_msx_flatten(msx);
    }
    for (size_t i = 0; i < BM_SLOTS; i++) {
        if (msx->slots[i].mapper) {
            bankmap_out(msx->slots[i].mapper, port, value);
        }
    }
}

static void restart(bankmap_msx *msx, void (*restart_mapper)(bankmap *))
{
    msx->primary = 0;
    memset(msx->secondary, 0, sizeof msx->secondary);
    for (size_t i = 0; i < BM_SLOTS; i++) {
        if (msx->slots[i].mapper) {
            restart_mapper(msx->slots[i].mapper);
        }
    }
    bm_msx_flatten(msx);
}

void bankmap_msx_reset(bankmap_msx *msx)
{
    restart(msx, bankmap_reset);
}

void bankmap_msx_power_cycle(bankmap_msx *msx)
{
    restart(msx, bankmap_power_cycle);
}
