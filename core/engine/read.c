/* Every read that the page table does not settle. */
#include "engine/flash_socket.h"
#include "engine/hooked.h"
#include "engine/latch.h"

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

static uint64_t live_at(const bankmap *mapper, uint64_t decoders, uint16_t address)
{
    return decoders == 0 ? 0
                         : bm_in_range(mapper,
                                       decoders & mapper->live_decoders &
                                           bm_at_address(&mapper->circuit, address),
                                       address);
}

/* A read makes its stores first, so it is answered in the state that they leave. */
static uint64_t fire(bankmap *mapper, uint64_t decoders, uint16_t address)
{
    const uint64_t firing = live_at(mapper, decoders, address);
    if ((firing & mapper->circuit.stores) == 0) {
        return firing;
    }
    mapper->registers.value[BANKMAP_ADDRESS_BUS] = address;
    bm_store(mapper, bm_confirm(mapper, firing & mapper->circuit.stores) & ~mapper->idle);
    return live_at(mapper, decoders, address);
}

static uint8_t plain_byte(const bankmap *mapper, const bankmap_access *access)
{
    return access->memory == BANKMAP_NONE
               ? bm_open_bus(mapper->spec, access->address)
               : bm_byte_at(&mapper->memories[access->memory], access->offset);
}

static bool is_flash(const bankmap *mapper, const bankmap_access *access)
{
    return access->memory != BANKMAP_NONE && access->memory == mapper->flash_memory;
}

uint8_t bankmap_peek(const bankmap *mapper, uint16_t address)
{
    if (bankmap_pages_hold(&mapper->bus.pages, BANKMAP_READ, address)) {
        return bankmap_read_direct(mapper, address);
    }
    const uint64_t firing =
        live_at(mapper, mapper->circuit.serving[BANKMAP_MEMORY_SPACE][BANKMAP_READ], address);
    if (bm_answering(mapper, firing) != 0) {
        return read_decoded(mapper, bm_answering(mapper, firing), address, true);
    }
    bm_passage p;
    bm_begin_passage(mapper, &p, BANKMAP_READ_CYCLE, address, 0, firing);
    return bm_end_passage(mapper, &p,
                          is_flash(mapper, &p.access) ? bm_peek_flash(mapper, p.access.offset)
                                                      : plain_byte(mapper, &p.access));
}

static uint8_t read_memory(bankmap *mapper, bankmap_cycle cycle, uint64_t decoders,
                           uint16_t address)
{
    const uint64_t firing = fire(
        mapper, decoders | mapper->circuit.serving[BANKMAP_MEMORY_SPACE][BANKMAP_READ], address);
    if (bm_answering(mapper, firing) != 0) {
        return read_decoded(mapper, bm_answering(mapper, firing), address, false);
    }
    bm_passage p;
    bm_begin_passage(mapper, &p, cycle, address, 0, firing);
    if (mapper->wary_lanes != 0) {
        bm_warn_if_undefined(mapper, p.lane, address);
    }
    uint8_t value = is_flash(mapper, &p.access) ? bm_read_flash(mapper, p.access.offset)
                                                : plain_byte(mapper, &p.access);
    if (p.is_hooked) {
        value = bm_end_passage(mapper, &p, value);
        bm_commit_passage(mapper, &p);
    }
    return value;
}

uint32_t bankmap_trap_read(bankmap *mapper, size_t address)
{
    return read_memory(mapper, BANKMAP_READ_CYCLE, 0, (uint16_t)address);
}

uint8_t bankmap_trap_fetch(bankmap *mapper, uint16_t address)
{
    const uint64_t watching = live_at(mapper, mapper->circuit.fetching, address);
    return watching != 0 ? read_memory(mapper, BANKMAP_FETCH_CYCLE, watching, address)
                         : bankmap_read(mapper, address);
}

uint8_t bankmap_in(bankmap *mapper, uint16_t port)
{
    const uint64_t firing = bm_answering(
        mapper, fire(mapper, mapper->circuit.serving[BANKMAP_PORT_SPACE][BANKMAP_READ], port));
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
