/* The general path: every access that the page tables and the switches do not settle. */
#include "engine/instance.h"

#if defined(__GNUC__)
#define NOT_INLINED __attribute__((noinline))
#else
#define NOT_INLINED
#endif

static uint64_t firing_at(const bankmap *mapper, bankmap_space space, bankmap_direction direction,
                          const bm_inputs *in)
{
    if (mapper->serving[space][direction] == 0) {
        return 0;
    }
    return bm_firing(mapper->spec, bm_decoders_at(mapper, space, direction, in->address), in);
}

/* Reads a register or a device, if one answers. The first in the description wins. */
static bool read_decoded(const bankmap *mapper, bankmap_space space, uint16_t address, bool peek,
                         uint8_t *value)
{
    const bm_inputs in = bm_inputs_of(mapper, address, 0);
    uint64_t firing = firing_at(mapper, space, BANKMAP_READ, &in);
    if (firing == 0) {
        return false;
    }
    const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&firing)];
    if (decoder->action == BANKMAP_GET) {
        *value = bm_read_back(mapper->spec, decoder, &in);
    } else {
        const bankmap_device *device = &mapper->devices[decoder->target];
        uint8_t (*const read)(void *, uint16_t) = peek ? device->peek : device->read;
        *value = read ? read(device->context, address) : bm_open_bus(mapper->spec, address);
    }
    return true;
}

static bool is_flash(const bankmap *mapper, const bm_target *target)
{
    return target->rule && target->rule->memory == mapper->flash_memory;
}

static uint8_t peek_target(const bankmap *mapper, const bm_target *target, uint16_t address)
{
    if (!target->rule) {
        return bm_open_bus(mapper->spec, address);
    }
    return is_flash(mapper, target)
               ? bm_peek_flash(mapper, target->offset)
               : bankmap_peek_memory(mapper, target->rule->memory, target->offset);
}

/* Warns once for each window and power-on, after which the window need not trap. */
static void warn_if_undefined(bankmap *mapper, const bm_target *target, uint16_t address)
{
    if (bm_owes_warning(mapper, target)) {
        mapper->warned_windows |= (uint16_t)(1U << target->window);
        bm_refresh(mapper, BM_ALL_PAGES);
        bm_warn(mapper, BANKMAP_UNDEFINED_REGISTER, address);
    }
}

uint8_t bankmap_peek(const bankmap *mapper, uint16_t address)
{
    uint8_t value = 0;
    if (bankmap_pages_hold(&mapper->bus.pages[BANKMAP_READ], address)) {
        return bankmap_read_direct(mapper, address);
    }
    if (read_decoded(mapper, BANKMAP_MEMORY_SPACE, address, true, &value)) {
        return value;
    }
    const bm_target target = bm_resolve(mapper, BANKMAP_READ, address);
    return peek_target(mapper, &target, address);
}

uint8_t bankmap_trap_read(bankmap *mapper, size_t wide_address)
{
    const uint16_t address = (uint16_t)wide_address;
    uint8_t value = 0;
    if (read_decoded(mapper, BANKMAP_MEMORY_SPACE, address, false, &value)) {
        return value;
    }
    const bm_target target = bm_resolve(mapper, BANKMAP_READ, address);
    warn_if_undefined(mapper, &target, address);
    return is_flash(mapper, &target) ? bm_read_flash(mapper, target.offset)
                                     : peek_target(mapper, &target, address);
}

static NOT_INLINED void read_in_pieces(bankmap *mapper, uint16_t address, void *out, size_t size)
{
    const struct bankmap_pages *pages = &mapper->bus.pages[BANKMAP_READ];
    uint8_t *to = out;
    while (size != 0) {
        const uint32_t hole = pages->hole_start[address >> BANKMAP_PAGE_BITS];
        size_t count = 1;
        if (address < hole) {
            count = hole - address < size ? hole - address : size;
            memcpy(to, bankmap_pages_byte(pages, address), count);
        } else {
            *to = bankmap_read(mapper, address);
        }
        to += count;
        size -= count;
        address = (uint16_t)(address + count);
    }
}

/* The usual block lies in one page, and then this is a jump to memcpy. */
void bankmap_read_block(bankmap *mapper, uint16_t address, void *out, size_t size)
{
    const struct bankmap_pages *pages = &mapper->bus.pages[BANKMAP_READ];
    const uint32_t hole = pages->hole_start[address >> BANKMAP_PAGE_BITS];
    if (address < hole && size - 1 < hole - address) {
        memcpy(out, bankmap_pages_byte(pages, address), size);
    } else {
        read_in_pieces(mapper, address, out, size);
    }
}

uint8_t bankmap_in(bankmap *mapper, uint16_t port)
{
    uint8_t value = bm_open_bus(mapper->spec, port);
    read_decoded(mapper, BANKMAP_PORT_SPACE, port, false, &value);
    return value;
}

static void write_decoded(bankmap *mapper, uint64_t firing, const bm_inputs *in)
{
    if (firing == 0) {
        return;
    }
    for (uint64_t rest = firing; rest != 0;) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&rest)];
        if (decoder->action == BANKMAP_DEVICE && mapper->devices[decoder->target].write) {
            const bankmap_device *device = &mapper->devices[decoder->target];
            device->write(device->context, in->address, in->data);
        }
    }
    bm_registers after;
    bm_latch(mapper->spec, firing, in, &after);
    bm_set_registers(mapper, &after);
}

static bool reaches_window(const bankmap *mapper, uint64_t firing)
{
    while (firing != 0) {
        if (!mapper->spec->decoders[bm_take_lowest(&firing)].through) {
            return false;
        }
    }
    return true;
}

static void write_flash(bankmap *mapper, uint32_t offset, uint64_t firing, const bm_inputs *in)
{
    const bm_flash_outcome outcome = bm_write_flash(mapper, offset, in->data, firing != 0);
    write_decoded(mapper, firing, in);
    if (outcome == BM_FLASH_CANCELLED) {
        bm_warn(mapper, BANKMAP_ERASE_CANCELLED, in->address);
    }
    /* Switching banks while the chip works is fair. */
    if (outcome == BM_FLASH_BUSY && firing == 0) {
        bm_warn(mapper, BANKMAP_COMMAND_WHILE_BUSY, in->address);
    }
    if (outcome == BM_FLASH_OVERWROTE) {
        bm_warn(mapper, BANKMAP_NOT_ERASED, in->address);
    }
    if ((outcome == BM_FLASH_PROGRAMMED || outcome == BM_FLASH_OVERWROTE) && firing != 0 &&
        bm_resolve(mapper, BANKMAP_WRITE, in->address).offset != offset) {
        bm_warn(mapper, BANKMAP_PROGRAM_SWITCHES_BANK, in->address);
    }
}

/* Memory sees a write first, in the bank selected before it. Then the registers change. */
void bankmap_trap_write(bankmap *mapper, uint16_t address, uint8_t value)
{
    if (bm_switch(mapper, address, value)) {
        return;
    }
    const bm_inputs in = bm_inputs_of(mapper, address, value);
    const uint64_t firing = firing_at(mapper, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE, &in);
    const bm_target target = reaches_window(mapper, firing)
                                 ? bm_resolve(mapper, BANKMAP_WRITE, address)
                                 : (bm_target){0};
    warn_if_undefined(mapper, &target, address);
    if (is_flash(mapper, &target)) {
        write_flash(mapper, target.offset, firing, &in);
        return;
    }
    if (target.rule) {
        const uint8_t memory = target.rule->memory;
        mapper->memories[memory].cells[target.offset] = value;
        mapper->battery_written |= mapper->spec->memories[memory].type == BANKMAP_BATTERY;
    } else if (firing == 0) {
        bm_drop_writes(mapper, address);
    }
    write_decoded(mapper, firing, &in);
}

void bankmap_out(bankmap *mapper, uint16_t port, uint8_t value)
{
    const bm_inputs in = bm_inputs_of(mapper, port, value);
    write_decoded(mapper, firing_at(mapper, BANKMAP_PORT_SPACE, BANKMAP_WRITE, &in), &in);
}

void bankmap_snoop(bankmap *mapper, uint16_t address, uint8_t value)
{
    const bm_inputs in = bm_inputs_of(mapper, address, value);
    uint64_t firing = firing_at(mapper, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE, &in);
    for (uint64_t rest = firing; rest != 0;) {
        const uint64_t lowest = rest & (0 - rest);
        firing &= mapper->spec->decoders[bm_take_lowest(&rest)].any_slot ? firing : ~lowest;
    }
    write_decoded(mapper, firing, &in);
}
