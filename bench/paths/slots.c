/* The mapper in all four pages of an expanded MSX slot. */
#include "path.h"

#include <bankmap/msx.h>

static void *open_slots(const workload *w)
{
    if (w->loop == BLOCKS || w->is_size_sweep) {
        return NULL;
    }
    /* A stream that uses FFFFh needs a slot that leaves it to the cartridge. */
    bankmap_msx *msx = must(bankmap_msx_create(w->touches_ffff ? 0 : 1, NULL));
    bankmap_msx_insert(msx, 0, 0, create_mapper(w));
    return msx;
}

static void close_slots(void *msx)
{
    bankmap *mapper = bankmap_msx_selected(msx, 0);
    bankmap_msx_destroy(msx);
    bankmap_destroy(mapper);
}

ALWAYS_INLINE uint8_t read_slots(void *msx, uint16_t address)
{
    return bankmap_msx_read(msx, address);
}

ALWAYS_INLINE void write_slots(void *msx, uint16_t address, uint8_t value)
{
    bankmap_msx_write(msx, address, value);
}

static void write_port(void *msx, uint16_t port, uint8_t value)
{
    bankmap_out(bankmap_msx_selected(msx, 0), port, value);
}

static uint32_t run(void *msx, const stream *s, loop kind)
{
    return run_loop(msx, s, kind, read_slots, write_slots, write_port);
}

BENCH_PATH(slots, "library, through slots", THROUGH_SLOTS, open_slots, run, close_slots)
