/* The library's two inline reads. */
#include "path.h"

static void *open_general(const workload *w)
{
    return w->loop == BLOCKS ? NULL : create_mapper(w);
}

static void *open_direct(const workload *w)
{
    return w->stays_direct ? open_general(w) : NULL;
}

static void destroy(void *mapper)
{
    bankmap_destroy(mapper);
}

ALWAYS_INLINE uint8_t read_direct(void *mapper, uint16_t address)
{
    return bankmap_read_direct(mapper, address);
}

ALWAYS_INLINE uint8_t read_general(void *mapper, uint16_t address)
{
    return bankmap_read(mapper, address);
}

ALWAYS_INLINE void write_memory(void *mapper, uint16_t address, uint8_t value)
{
    bankmap_write(mapper, address, value);
}

static void write_port(void *mapper, uint16_t port, uint8_t value)
{
    bankmap_out(mapper, port, value);
}

static uint32_t run_direct(void *mapper, const stream *s, loop kind)
{
    return run_loop(mapper, s, kind, read_direct, write_memory, write_port);
}

static uint32_t run_general(void *mapper, const stream *s, loop kind)
{
    return run_loop(mapper, s, kind, read_general, write_memory, write_port);
}

BENCH_PATH(direct, "library, branch-free", LIBRARY_BRANCH_FREE, open_direct, run_direct, destroy)
BENCH_PATH(general, "library, general", LIBRARY_GENERAL, open_general, run_general, destroy)
