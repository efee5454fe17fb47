/* The library's MSX slots. */
#include "path.h"

#include <bankmap/msx.h>
#include <stdlib.h>

typedef struct machine {
    bankmap_msx *msx;
    bankmap *cartridge, *ram;
    bankmap_spec *ram_spec;
} machine;

static void *open_slots(const workload *w)
{
    if (!fits_slots(w)) {
        return NULL;
    }
    machine *m = must(calloc(1, sizeof *m));
    m->msx = must(bankmap_msx_create(expanded_slots(w), NULL));
    m->cartridge = create_mapper(w);
    bankmap_msx_insert(m->msx, 0, 0, m->cartridge);
    m->ram_spec = bankmap_msx_ram_spec(MACHINE_RAM, NULL);
    m->ram = must(bankmap_create(m->ram_spec, NULL, NULL));
    bankmap_msx_insert(m->msx, 3, 0, m->ram);
    return m;
}

static void close_slots(void *state)
{
    machine *m = state;
    bankmap_msx_destroy(m->msx);
    bankmap_destroy(m->cartridge);
    bankmap_destroy(m->ram);
    bankmap_spec_free(m->ram_spec);
    free(m);
}

ALWAYS_INLINE uint8_t read_slots(void *msx, uint16_t address)
{
    return bankmap_msx_read(msx, address);
}

ALWAYS_INLINE void write_slots(void *msx, uint16_t address, uint8_t value)
{
    bankmap_msx_write(msx, address, value);
}

ALWAYS_INLINE void write_port(void *msx, uint16_t port, uint8_t value)
{
    bankmap_msx_out(msx, port, value);
}

static uint32_t run(void *state, const stream *s, loop kind)
{
    return run_loop(((machine *)state)->msx, s, kind, read_slots, write_slots, write_port);
}

BENCH_PATH(slots, "library, through slots", THROUGH_SLOTS, open_slots, run, close_slots)
