/* A host that keeps a pointer for each 256 bytes, as openMSX does, and refills it from the reports.
 */
#include "path.h"

#include <stdlib.h>

enum { PAGE = 256 };

typedef struct host {
    const uint8_t *reads[PAGE];
    uint8_t *writes[PAGE];
    bankmap *mapper;
} host;

static void refill(void *context, uint16_t first, uint16_t last)
{
    host *h = context;
    for (size_t page = first / PAGE; page <= last / PAGE; page++) {
        h->reads[page] = bankmap_read_pointer(h->mapper, (uint16_t)(page * PAGE), PAGE);
        h->writes[page] = bankmap_write_pointer(h->mapper, (uint16_t)(page * PAGE), PAGE);
    }
}

static void *open_host(const workload *w)
{
    if (w->loop == BLOCKS || w->is_size_sweep) {
        return NULL;
    }
    host *h = must(malloc(sizeof *h));
    h->mapper = create_mapper(w);
    bankmap_on_change(h->mapper, refill, h);
    return h;
}

static void close_host(void *state)
{
    bankmap_destroy(((host *)state)->mapper);
    free(state);
}

ALWAYS_INLINE uint8_t read_host(void *state, uint16_t address)
{
    const host *h = state;
    const uint8_t *page = h->reads[address / PAGE];
    return BANKMAP_LIKELY(page) ? page[address % PAGE] : bankmap_read(h->mapper, address);
}

ALWAYS_INLINE void write_host(void *state, uint16_t address, uint8_t value)
{
    const host *h = state;
    if (h->writes[address / PAGE]) {
        h->writes[address / PAGE][address % PAGE] = value;
    } else {
        bankmap_write(h->mapper, address, value);
    }
}

static void write_port(void *state, uint16_t port, uint8_t value)
{
    bankmap_out(((host *)state)->mapper, port, value);
}

static uint32_t run(void *state, const stream *s, loop kind)
{
    return run_loop(state, s, kind, read_host, write_host, write_port);
}

BENCH_PATH(host_table, "host's 256-byte table", FOR_COMPARISON, open_host, run, close_host)
