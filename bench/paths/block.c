/* bankmap_read_block, against memcpy from the same bytes. */
#include "path.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCKS_IN_SPACE = (UINT16_MAX + 1) / BLOCK_BYTES };

typedef struct copier {
    _Alignas(BLOCK_BYTES) uint8_t buffer[BLOCK_BYTES];
    bankmap *mapper;
    const uint8_t *blocks[BLOCKS_IN_SPACE];
    size_t size; /* not a constant, so that both call the C library */
} copier;

static void *open_block(const workload *w)
{
    if (w->loop != BLOCKS) {
        return NULL;
    }
    copier *c = must(aligned_alloc(BLOCK_BYTES, sizeof *c));
    c->mapper = create_mapper(w);
    c->size = BLOCK_BYTES;
    return c;
}

static void *open_memcpy(const workload *w)
{
    return w->stays_direct && bankmap_granularity(w->spec) >= BLOCK_BYTES ? open_block(w) : NULL;
}

static void close_block(void *state)
{
    bankmap_destroy(((copier *)state)->mapper);
    free(state);
}

static uint8_t read_byte(void *state, uint16_t address)
{
    return bankmap_read(((copier *)state)->mapper, address);
}

static void write_byte(void *state, uint16_t address, uint8_t value)
{
    bankmap_write(((copier *)state)->mapper, address, value);
}

ALWAYS_INLINE uint32_t run(copier *c, const stream *s, loop kind, bool use_library)
{
    uint32_t sum = 0;
    if (kind != BLOCKS) {
        sum = run_loop(c, s, kind, read_byte, write_byte, NULL);
        for (size_t i = 0; i < BLOCKS_IN_SPACE; i++) {
            c->blocks[i] =
                bankmap_read_pointer(c->mapper, (uint16_t)(i * BLOCK_BYTES), BLOCK_BYTES);
        }
        return sum;
    }
    for (size_t i = 0; i < s->count; i++, barrier()) {
        if (use_library) {
            bankmap_read_block(c->mapper, s->accesses[i].address, c->buffer, c->size);
        } else {
            memcpy(c->buffer, c->blocks[s->accesses[i].address / BLOCK_BYTES], c->size);
        }
        sum += (uint32_t)c->buffer[1] + c->buffer[BLOCK_BYTES / 2];
    }
    return sum;
}

static uint32_t run_memcpy(void *state, const stream *s, loop kind)
{
    return run(state, s, kind, false);
}

static uint32_t run_library(void *state, const stream *s, loop kind)
{
    return run(state, s, kind, true);
}

BENCH_PATH(copy, "memcpy", HAND_CHECKED, open_memcpy, run_memcpy, close_block)
BENCH_PATH(block, "library, block read", LIBRARY_GENERAL, open_block, run_library, close_block)
