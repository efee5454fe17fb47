/* A host that keeps its own page pointers, and refills them from the reports: one for each 8 KB, as
 * most do, or for each 256 bytes, as openMSX does. */
#include "engine/geometry.h"
#include "path.h"

#include <stdlib.h>

enum { SMALL = 256, LARGE = 0x2000 };

typedef struct host {
    const uint8_t *reads[0x10000 / SMALL];
    uint8_t *writes[0x10000 / SMALL];
    bankmap *mapper;
} host;

ALWAYS_INLINE void refill(host *h, uint16_t first, uint16_t last, size_t size, bool has_ram)
{
    const bankmap *mapper = h->mapper;
    for (size_t page = first / size; page <= last / size; page++) {
        h->reads[page] = bankmap_read_pointer(mapper, (uint16_t)(page * size), size);
        if (has_ram) {
            h->writes[page] = bankmap_write_pointer(mapper, (uint16_t)(page * size), size);
        }
    }
}

/* Without RAM a write pointer is never given, so the host does not ask. */
static void *open_host(const workload *w, bankmap_change_fn *refill_reads,
                       bankmap_change_fn *refill_both)
{
    if (w->loop == BLOCKS || w->is_size_sweep) {
        return NULL;
    }
    const bool has_ram = bm_find_memory(w->spec, BANKMAP_RAM) != BANKMAP_NONE ||
                         bm_find_memory(w->spec, BANKMAP_BATTERY) != BANKMAP_NONE;
    host *h = must(calloc(1, sizeof *h));
    h->mapper = create_mapper(w);
    bankmap_on_change(h->mapper, has_ram ? refill_both : refill_reads, h);
    return h;
}

static void close_host(void *state)
{
    bankmap_destroy(((host *)state)->mapper);
    free(state);
}

ALWAYS_INLINE uint8_t read_host(const host *h, uint16_t address, size_t size)
{
    const uint8_t *page = h->reads[address / size];
    return BANKMAP_LIKELY(page) ? page[address % size] : bankmap_read(h->mapper, address);
}

ALWAYS_INLINE void write_host(const host *h, uint16_t address, uint8_t value, size_t size)
{
    if (h->writes[address / size]) {
        h->writes[address / size][address % size] = value;
    } else {
        bankmap_write(h->mapper, address, value);
    }
}

static void write_port(void *state, uint16_t port, uint8_t value)
{
    bankmap_out(((host *)state)->mapper, port, value);
}

#define HOST_PATH(size, name, role)                                                                \
    static void refill_reads_##size(void *state, uint16_t first, uint16_t last)                    \
    {                                                                                              \
        refill(state, first, last, size, false);                                                   \
    }                                                                                              \
    static void refill_both_##size(void *state, uint16_t first, uint16_t last)                     \
    {                                                                                              \
        refill(state, first, last, size, true);                                                    \
    }                                                                                              \
    static void *open_##size(const workload *w)                                                    \
    {                                                                                              \
        return open_host(w, refill_reads_##size, refill_both_##size);                              \
    }                                                                                              \
    ALWAYS_INLINE uint8_t read_##size(void *state, uint16_t address)                               \
    {                                                                                              \
        return read_host(state, address, size);                                                    \
    }                                                                                              \
    ALWAYS_INLINE void write_##size(void *state, uint16_t address, uint8_t value)                  \
    {                                                                                              \
        write_host(state, address, value, size);                                                   \
    }                                                                                              \
    static uint32_t run_##size(void *state, const stream *s, loop kind)                            \
    {                                                                                              \
        return run_loop(state, s, kind, read_##size, write_##size, write_port);                    \
    }                                                                                              \
    BENCH_PATH(size, name, role, open_##size, run_##size, close_host)

HOST_PATH(LARGE, "host's 8 KB table", HOST_TABLE)
HOST_PATH(SMALL, "host's 256-byte table", FINE_HOST_TABLE)
