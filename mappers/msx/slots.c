/* The slot system. Source: the MSX Technical Data Book, and openMSX, MSXCPUInterface.cc. */
#include "msx/slots.h"

#include "engine/follow.h"
#include "engine/pages.h"
#include "engine/write.h"
#include "hosted/error.h"

#include <stdlib.h>

enum { PRIMARY_PORT = 0xA8, SECONDARY_ADDRESS = 0xFFFF, OPEN_BUS = 0xFF, LAST_QUARTER = 3 };

static size_t choice_for(uint32_t slot_register, size_t quarter)
{
    return (size_t)slot_register >> 2 * quarter & 3;
}

static size_t slot_in(uint32_t choices, size_t quarter)
{
    return 4 * choice_for(choices, quarter) + choice_for(choices >> 8, quarter);
}

static const bm_slot *slot_at(const bankmap_msx *msx, uint32_t address)
{
    return &msx->slots[slot_in(msx->choices, address >> 14)];
}

static bool is_secondary_register(const bankmap_msx *msx, uint32_t address)
{
    return address == SECONDARY_ADDRESS &&
           (msx->expanded >> choice_for(msx->primary, LAST_QUARTER) & 1) != 0;
}

static inline void aim(bankmap *mapper, size_t quarter, struct bankmap_pages *table)
{
    struct bankmap_pages **reads = &mapper->copy_in[2 * quarter];
    reads[0] = reads[1] = reads[BANKMAP_PAGE_COUNT] = reads[BANKMAP_PAGE_COUNT + 1] = table;
}

/* Hands a quarter of the flat table to a slot. */
static BM_INLINED void show(bankmap_msx *msx, size_t quarter, size_t slot)
{
#define TRAPS(page)                                                                                \
    {                                                                                              \
        (page) * BM_PAGE_SIZE, ((page) + 1) * BM_PAGE_SIZE                                         \
    }
#define ALL_TRAP TRAPS(0), TRAPS(1), TRAPS(2), TRAPS(3), TRAPS(4), TRAPS(5), TRAPS(6), TRAPS(7)
    static const struct bankmap_pages nothing = {.hole = {ALL_TRAP, ALL_TRAP}};
    bankmap *mapper = msx->slots[slot].mapper;
    const struct bankmap_pages *from = mapper ? &mapper->bus.pages : &nothing;
    if (msx->selected[quarter]) {
        aim(msx->selected[quarter], quarter, &msx->selected[quarter]->bus.pages);
    }
    if (mapper) {
        aim(mapper, quarter, &msx->flat.pages);
    }
    msx->selected[quarter] = mapper;
    if (quarter == LAST_QUARTER) {
        const uint32_t end =
            is_secondary_register(msx, SECONDARY_ADDRESS) ? SECONDARY_ADDRESS : BM_ADDRESSES;
        uint32_t *written = &msx->flat.trap_from[BM_PAGES - 1];
        msx->flat.trap_from[BANKMAP_PAGE_COUNT - 1] = end;
        *written = *written < SECONDARY_ADDRESS ? *written : end;
    }
    for (size_t page = 2 * quarter; page < BM_PAGES; page += BANKMAP_PAGE_COUNT) {
        if (quarter == LAST_QUARTER || !BANKMAP_LIKELY(msx->snoopers == 0)) {
            bm_outlet_take(&msx->flat, from, page);
            bm_outlet_take(&msx->flat, from, page + 1);
        } else {
            memcpy(&msx->flat.pages.base[page], &from->base[page], 2 * sizeof *from->base);
            memcpy(&msx->flat.pages.hole[page], &from->hole[page], 2 * sizeof *from->hole);
        }
    }
}

static BM_INLINED void show_if_changed(bankmap_msx *msx, size_t quarter, uint32_t choices,
                                       uint32_t changed)
{
    if ((changed & 0x0303U << 2 * quarter) != 0) {
        show(msx, quarter, slot_in(choices, quarter));
    }
}

/* Spelt out, so that each quarter's shifts and offsets are constants. */
static BM_NOT_INLINED void show_changed(bankmap_msx *msx, uint32_t choices, uint32_t changed)
{
    msx->choices = choices;
    show_if_changed(msx, 0, choices, changed);
    show_if_changed(msx, 1, choices, changed);
    show_if_changed(msx, 2, choices, changed);
    show_if_changed(msx, 3, choices, changed);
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
    const uint8_t *secondary = msx->secondary;
    return msx->primary | blend(blend(secondary[0], secondary[1], is_odd),
                                blend(secondary[2], secondary[3], is_odd), is_high)
                              << 8;
}

static BM_INLINED void select_slots(bankmap_msx *msx)
{
    const uint32_t choices = choices_of(msx);
    if (choices != msx->choices) {
        show_changed(msx, choices, choices ^ msx->choices);
    }
}

void bm_msx_select(bankmap_msx *msx)
{
    select_slots(msx);
}

/* Notes which ports and which writes to other slots a slot's mapper wants. */
static void start_listening(bankmap_msx *msx, size_t slot)
{
    const bankmap_spec *spec = msx->slots[slot].mapper->spec;
    for (const bankmap_decoder *decoder = spec->decoders;
         decoder != spec->decoders + spec->decoder_count; decoder++) {
        for (uint32_t at = decoder->first; decoder->space == BANKMAP_PORT_SPACE &&
                                           at <= decoder->last && at < decoder->first + 256U;
             at++) {
            for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
                if (((at ^ decoder->match) & decoder->mask & 0xFF) == 0 &&
                    bm_serves(decoder, BANKMAP_PORT_SPACE, way)) {
                    msx->by_port[way][at & 0xFF] |= (uint16_t)(1U << slot);
                }
            }
        }
        for (size_t page = BANKMAP_PAGE_COUNT; decoder->any_slot && page < BM_PAGES; page++) {
            if (bm_decodes(decoder, bm_start_of(page), BM_PAGE_SIZE)) {
                msx->flat.trap_from[page] = bm_start_of(page);
                msx->snoopers |= 1U << slot;
            }
        }
    }
}

/* After the slots' contents have changed. */
static void rewire(bankmap_msx *msx)
{
    memset(msx->by_port, 0, sizeof msx->by_port);
    msx->snoopers = 0;
    msx->flat.pages.watches_fetches = 0;
    for (size_t page = 0; page < BM_PAGES; page++) {
        msx->flat.trap_from[page] = bm_start_of(page) + BM_PAGE_SIZE;
    }
    for (size_t slot = 0; slot < BM_SLOTS; slot++) {
        if (msx->slots[slot].mapper) {
            bm_plug(msx->slots[slot].mapper, &msx->flat);
            start_listening(msx, slot);
            msx->flat.pages.watches_fetches |= msx->slots[slot].mapper->bus.pages.watches_fetches;
        }
    }
    memset(msx->selected, 0, sizeof msx->selected);
    show_changed(msx, choices_of(msx), UINT16_MAX);
}

bankmap_msx *bankmap_msx_create(uint8_t expanded, bankmap_error *error)
{
    bankmap_msx *msx = calloc(1, sizeof *msx);
    if (!msx) {
        bm_fail_status(error, BANKMAP_NO_MEMORY);
        return NULL;
    }
    msx->expanded = expanded & 0x0F;
    rewire(msx);
    return msx;
}

void bankmap_msx_destroy(bankmap_msx *msx)
{
    for (size_t i = 0; msx && i < BM_SLOTS; i++) {
        if (msx->slots[i].mapper) {
            bm_plug(msx->slots[i].mapper, NULL);
        }
    }
    free(msx);
}

static void take_out(bankmap *mapper)
{
    bankmap_msx *msx = mapper ? (bankmap_msx *)mapper->outlet : NULL;
    for (size_t i = 0; msx && i < BM_SLOTS; i++) {
        if (msx->slots[i].mapper == mapper) {
            msx->slots[i].mapper = NULL;
            bm_plug(mapper, NULL);
            rewire(msx);
        }
    }
}

static bool fill_slot(bankmap_msx *msx, size_t primary, size_t secondary, bm_slot contents)
{
    if (!msx || primary >= BM_PRIMARY_SLOTS ||
        secondary > ((msx->expanded >> primary & 1) != 0 ? 3U : 0U)) {
        return false;
    }
    bm_slot *slot = &msx->slots[4 * primary + secondary];
    take_out(slot->mapper);
    take_out(contents.mapper); /* a cartridge is in one slot at a time */
    *slot = contents;
    rewire(msx);
    return true;
}

bool bankmap_msx_insert(bankmap_msx *msx, size_t primary, size_t secondary, bankmap *mapper)
{
    return fill_slot(msx, primary, secondary, (bm_slot){.mapper = mapper});
}

bool bankmap_msx_insert_device(bankmap_msx *msx, size_t primary, size_t secondary,
                               const bankmap_device *device)
{
    return fill_slot(msx, primary, secondary,
                     (bm_slot){.device = device ? *device : (bankmap_device){0}});
}

bankmap *bankmap_msx_selected(const bankmap_msx *msx, uint16_t address)
{
    return is_secondary_register(msx, address) ? NULL : msx->selected[address >> 14];
}

uint8_t bankmap_msx_peek(const bankmap_msx *msx, uint16_t address)
{
    const bm_slot *slot = slot_at(msx, address);
    if (is_secondary_register(msx, address)) {
        return (uint8_t)~msx->secondary[choice_for(msx->primary, LAST_QUARTER)];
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

static BM_INLINED void write_secondary(bankmap_msx *msx, uint8_t value)
{
    msx->secondary[choice_for(msx->primary, LAST_QUARTER)] = value;
    select_slots(msx);
}

static BM_NOT_INLINED void write_anywhere(bankmap_msx *msx, uint16_t address, uint8_t value)
{
    const bm_slot *slot = slot_at(msx, address);
    for (uint32_t rest = msx->snoopers; rest != 0;) {
        bankmap *mapper = msx->slots[bm_take_lowest32(&rest)].mapper;
        if (mapper != bankmap_msx_selected(msx, address)) {
            bankmap_snoop(mapper, address, value);
        }
    }
    if (is_secondary_register(msx, address)) {
        write_secondary(msx, value);
    } else if (slot->mapper) {
        bankmap_write(slot->mapper, address, value);
    } else if (slot->device.write) {
        slot->device.write(slot->device.context, address, value);
    }
}

void bankmap_msx_trap_write(bankmap_msx *msx, uint16_t address, uint8_t value)
{
    bankmap *mapper = msx->selected[address >> 14];
    if (BANKMAP_LIKELY(mapper &&
                       address < msx->flat.trap_from[bankmap_page_at(BANKMAP_WRITE, address)])) {
        bm_write_selected(mapper, address, value);
    } else if (is_secondary_register(msx, address) && msx->snoopers == 0) {
        write_secondary(msx, value);
    } else {
        write_anywhere(msx, address, value);
    }
}

uint8_t bankmap_msx_in(bankmap_msx *msx, uint16_t port)
{
    if ((port & 0xFF) == PRIMARY_PORT) {
        return msx->primary;
    }
    uint8_t value = OPEN_BUS;
    for (uint32_t rest = msx->by_port[BANKMAP_READ][port & 0xFF]; rest != 0;) {
        bankmap *mapper = msx->slots[bm_take_lowest32(&rest)].mapper;
        if (bm_decoders_at(mapper, BANKMAP_PORT_SPACE, BANKMAP_READ, port) != 0) {
            value &= bankmap_in(mapper, port);
        }
    }
    return value;
}

static BM_NOT_INLINED void out_to_all(bankmap_msx *msx, uint32_t slots, uint16_t port,
                                      uint8_t value)
{
    if ((port & 0xFF) == PRIMARY_PORT) {
        msx->primary = value;
        bm_msx_select(msx);
    }
    while (slots != 0) {
        bankmap_out(msx->slots[bm_take_lowest32(&slots)].mapper, port, value);
    }
}

void bankmap_msx_out(bankmap_msx *msx, uint16_t port, uint8_t value)
{
    uint32_t slots = msx->by_port[BANKMAP_WRITE][port & 0xFF];
    if ((port & 0xFF) == PRIMARY_PORT && slots == 0) {
        msx->primary = value;
        select_slots(msx);
    } else if ((port & 0xFF) == PRIMARY_PORT || (slots & (slots - 1)) != 0) {
        out_to_all(msx, slots, port, value);
    } else if (slots != 0) {
        bankmap_out(msx->slots[bm_take_lowest32(&slots)].mapper, port, value);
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
    bm_msx_select(msx);
}

void bankmap_msx_reset(bankmap_msx *msx)
{
    restart(msx, bankmap_reset);
}

void bankmap_msx_power_cycle(bankmap_msx *msx)
{
    restart(msx, bankmap_power_cycle);
}
