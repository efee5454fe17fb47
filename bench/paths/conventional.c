#include "paths/conventional.h"

#include <stdlib.h>
#include <string.h>

enum { SEGMENT_BITS = 14, SEGMENTS = MACHINE_RAM >> SEGMENT_BITS };

typedef struct machine {
    const device *visible[4];
    device slots[4][4];
    uint8_t primary, secondary[4], expanded;
    bool has_sub_slots; /* in page 3 */
    uintptr_t segments[4];
    uint8_t ram[MACHINE_RAM];
} machine;

static uint8_t read_nothing(void *state, uint16_t address)
{
    (void)state;
    (void)address;
    return 0xFF;
}

static void write_nothing(void *state, uint16_t address, uint8_t value)
{
    (void)state;
    (void)address;
    (void)value;
}

static void select_slots(machine *m)
{
    for (size_t page = 0; page < 4; page++) {
        const size_t slot = m->primary >> 2 * page & 3;
        m->visible[page] = &m->slots[slot][m->secondary[slot] >> 2 * page & 3];
    }
    m->has_sub_slots = (m->expanded >> (m->primary >> 6) & 1) != 0;
}

static __attribute__((noinline)) uint8_t read_memory(void *state, uint16_t address)
{
    const machine *m = state;
    if (address == UINT16_MAX && m->has_sub_slots) {
        return (uint8_t)~m->secondary[m->primary >> 6];
    }
    const device *d = m->visible[address >> SEGMENT_BITS];
    const uintptr_t page = d->pages[address >> d->page_bits];
    return page != 0 ? *biased_byte(page, address) : d->read(d->state, address);
}

static __attribute__((noinline)) void write_memory(void *state, uint16_t address, uint8_t value)
{
    machine *m = state;
    const device *d = m->visible[address >> SEGMENT_BITS];
    if (address == UINT16_MAX && m->has_sub_slots) {
        m->secondary[m->primary >> 6] = value;
        select_slots(m);
    } else if (d->writable) {
        *biased_byte(d->writable[address >> SEGMENT_BITS], address) = value;
    } else {
        d->write(d->state, address, value);
    }
}

static __attribute__((noinline)) void write_port(void *state, uint16_t port, uint8_t value)
{
    machine *m = state;
    if ((port & 0xFF) == PRIMARY_PORT) {
        m->primary = value;
        select_slots(m);
    } else if ((port & 0xFC) == RAM_PORTS) {
        const uintptr_t page = port & 3U;
        m->segments[page] = (uintptr_t)m->ram + ((value % SEGMENTS - page) << SEGMENT_BITS);
    }
}

void *conventional_open(const workload *w, device cartridge)
{
    static const uintptr_t no_pages[4];
    if (!cartridge.state || !fits_slots(w)) {
        free(cartridge.state);
        return NULL;
    }
    machine *m = must(calloc(1, sizeof *m));
    m->expanded = expanded_slots(w);
    for (size_t i = 0; i < 16; i++) {
        m->slots[i / 4][i % 4] =
            (device){no_pages, SEGMENT_BITS, NULL, read_nothing, write_nothing, NULL};
    }
    m->slots[0][0] = cartridge;
    m->slots[3][0] =
        (device){m->segments, SEGMENT_BITS, NULL, read_nothing, write_nothing, m->segments};
    memset(m->ram, 0xFF, sizeof m->ram);
    for (uint16_t port = RAM_PORTS; port <= UINT8_MAX; port++) {
        write_port(m, port, 0);
    }
    select_slots(m);
    return m;
}

uint32_t conventional_run(void *state, const stream *s, loop kind)
{
    return run_loop(state, s, kind, read_memory, write_memory, write_port);
}

void conventional_close(void *state)
{
    free(((machine *)state)->slots[0][0].state);
    free(state);
}
