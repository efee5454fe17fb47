/* The headers that the build makes with `bankmap export c`, inlined as a user would have them. */
#include "engine/bits.h"
#include "path.h"

#include "exported-74x670.h"
#include "exported-ascii-ex16.h"
#include "exported-ascii-ex8.h"
#include "exported-ascii16-x.h"
#include "exported-ascii8.h"

#include <stdlib.h>
#include <string.h>

/* An export reads flash as ROM, and takes an image that is a power of two. */
static bool suits(const workload *w, const char *mapper)
{
    return w->builtin && strcmp(w->builtin, mapper) == 0 && w->loop != BLOCKS && !w->wakes_flash &&
           bm_is_power_of_two(w->image_size) && w->image_size >= BM_ADDRESSES;
}

#define EXPORTED_PATH(board, mapper)                                                               \
    static void *open_##board(const workload *w)                                                   \
    {                                                                                              \
        if (!suits(w, mapper)) {                                                                   \
            return NULL;                                                                           \
        }                                                                                          \
        uint8_t *state = must(malloc(sizeof(board) + board##_RAM_SIZE));                           \
        board##_init((void *)state, w->image, w->image_size,                                       \
                     memset(state + sizeof(board), 0xFF, board##_RAM_SIZE));                       \
        return state;                                                                              \
    }                                                                                              \
    ALWAYS_INLINE uint8_t read_##board(void *state, uint16_t address)                              \
    {                                                                                              \
        return board##_read(state, address);                                                       \
    }                                                                                              \
    ALWAYS_INLINE void write_##board(void *state, uint16_t address, uint8_t value)                 \
    {                                                                                              \
        board##_write(state, address, value);                                                      \
    }                                                                                              \
    static uint32_t run_##board(void *state, const stream *s, loop kind)                           \
    {                                                                                              \
        return run_loop(state, s, kind, read_##board, write_##board, NULL);                        \
    }                                                                                              \
    BENCH_PATH(board, "exported C", EXPORTED, open_##board, run_##board, free)

EXPORTED_PATH(ascii8, "ascii8")
EXPORTED_PATH(ascii16_x, "ascii16-x")
EXPORTED_PATH(ascii_ex8, "ascii-ex8")
EXPORTED_PATH(ascii_ex16, "ascii-ex16")
EXPORTED_PATH(chips74x670, "74x670")
