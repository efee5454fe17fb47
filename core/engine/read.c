/* Every read that the page table does not settle. */
#include "engine/flash_socket.h"
#include "engine/follow.h"

/* Of the registers and devices that answer, the first in the description wins. */
static uint8_t read_decoded(const bankmap *mapper, uint64_t firing, uint16_t address, bool peek)
{
    const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&firing)];
    if (decoder->action == BANKMAP_GET) {
        const bm_inputs in = {&mapper->registers, address, 0, mapper->image_lines};
        return bm_read_back(mapper->spec, decoder, &in);
    }
    const bankmap_device *device = &mapper->devices[decoder->target];
    uint8_t (*const read)(void *, uint16_t) = peek ? device->peek : device->read;
    return read ? read(device->context, address) : bm_open_bus(mapper->spec, address);
}

static uint64_t answering(const bankmap *mapper, bankmap_space space, uint16_t address)
{
    return mapper->circuit.serving[space][BANKMAP_READ] == 0
               ? 0
               : bm_decoders_at(mapper, space, BANKMAP_READ, address) & mapper->live_decoders;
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
               : bm_byte_at(&mapper->memories[target->rule->memory], target->offset);
}

uint8_t bankmap_peek(const bankmap *mapper, uint16_t address)
{
    if (bankmap_pages_hold(&mapper->bus.pages, BANKMAP_READ, address)) {
        return bankmap_read_direct(mapper, address);
    }
    const uint64_t firing = answering(mapper, BANKMAP_MEMORY_SPACE, address);
    if (firing != 0) {
        return read_decoded(mapper, firing, address, true);
    }
    const bm_target target = bm_resolve(mapper, BANKMAP_READ, address);
    return peek_target(mapper, &target, address);
}

uint8_t bankmap_trap_read(bankmap *mapper, size_t wide_address)
{
    const uint16_t address = (uint16_t)wide_address;
    const uint64_t firing = answering(mapper, BANKMAP_MEMORY_SPACE, address);
    if (firing != 0) {
        return read_decoded(mapper, firing, address, false);
    }
    const bm_target target = bm_resolve(mapper, BANKMAP_READ, address);
    if (mapper->wary_lanes != 0) {
        bm_warn_if_undefined(mapper, target.lane, address);
    }
    return is_flash(mapper, &target) ? bm_read_flash(mapper, target.offset)
                                     : peek_target(mapper, &target, address);
}

uint8_t bankmap_in(bankmap *mapper, uint16_t port)
{
    const uint64_t firing = answering(mapper, BANKMAP_PORT_SPACE, port);
    return firing != 0 ? read_decoded(mapper, firing, port, false)
                       : bm_open_bus(mapper->spec, port);
}

static BM_NOT_INLINED void read_in_pieces(bankmap *mapper, uint16_t address, void *out, size_t size)
{
    const struct bankmap_pages *pages = &mapper->bus.pages;
    uint8_t *to = out;
    while (size != 0) {
        const uint32_t hole = pages->hole[address >> BANKMAP_PAGE_BITS].start;
        size_t count = 1;
        if (address < hole) {
            count = hole - address < size ? hole - address : size;
            memcpy(to, bankmap_pages_byte(pages, BANKMAP_READ, address), count);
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
    const struct bankmap_pages *pages = &mapper->bus.pages;
    const uint32_t hole = pages->hole[address >> BANKMAP_PAGE_BITS].start;
    if (address < hole && size - 1 < hole - address) {
        memcpy(out, bankmap_pages_byte(pages, BANKMAP_READ, address), size);
    } else {
        read_in_pieces(mapper, address, out, size);
    }
}
