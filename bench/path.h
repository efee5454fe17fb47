/* A way to turn addresses into bytes. To add one, write a file in paths/ that ends with BENCH_PATH,
 * and list it in meson.build. */
#ifndef PATH_H
#define PATH_H

#include "workload.h"

/* Also the order of the rows. */
typedef enum path_role {
    FLAT_ARRAY,
    HAND_BRANCH_FREE,
    HAND_CHECKED,
    EXPORTED,
    LIBRARY_BRANCH_FREE,
    LIBRARY_GENERAL,
    CONVENTIONAL,
    THROUGH_SLOTS,
    HOST_TABLE,
    FINE_HOST_TABLE,
    FOR_COMPARISON
} path_role;

typedef uint8_t read_fn(void *state, uint16_t address);
typedef void write_fn(void *state, uint16_t address, uint8_t value);

typedef struct decode_path {
    const char *name;
    path_role role;
    /* NULL where the path cannot run the workload. */
    void *(*open)(const workload *w);
    /* Runs a stream once, and returns the sum of what it read. */
    uint32_t (*run)(void *state, const stream *s, loop kind);
    void (*close)(void *state);
} decode_path;

enum { MOST_PATHS = 48 };

void register_path(const decode_path *path);

#define BENCH_PATH(id, ...)                                                                        \
    __attribute__((constructor)) static void register_##id(void)                                   \
    {                                                                                              \
        static const decode_path path = {__VA_ARGS__};                                             \
        register_path(&path);                                                                      \
    }

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* A page pointer with the page's own address already taken off. */
ALWAYS_INLINE uint8_t *biased_byte(uintptr_t page, size_t address)
{
    return (uint8_t *)(page + address);
}

/* A CPU core does other work between accesses, so the compiler may keep nothing in registers. */
ALWAYS_INLINE void barrier(void)
{
    __asm__ volatile("" ::: "memory");
}

/* The one set of loops, inlined into every path with its own functions. `out` may be NULL. */
ALWAYS_INLINE uint32_t run_loop(void *state, const stream *s, loop kind, read_fn *read,
                                write_fn *write, write_fn *out)
{
    const bus_access *const end = s->accesses + s->count;
    const bus_access *a = s->accesses;
    uint32_t sum = 0;
    switch (kind) {
    case READS:
        for (; a != end; barrier()) {
            sum += read(state, a++->address);
        }
        break;
    case DEPENDENT_READS:
        for (uint32_t last = 0; a != end; a++, barrier()) {
            last = read(state, (uint16_t)(a->address ^ (last & 0x3E)));
            sum += last;
        }
        break;
    case WRITES:
        for (; a != end; a++, barrier()) {
            write(state, a->address, a->value);
        }
        break;
    default:
        for (;; a++, barrier()) {
            for (; BANKMAP_LIKELY(a->kind == STEP_READ); a++, barrier()) {
                sum += read(state, a->address);
            }
            if (BANKMAP_LIKELY(a->kind == STEP_WRITE)) {
                write(state, a->address, a->value);
            } else if (a == end) {
                break;
            } else if (out) {
                out(state, a->address, a->value);
            }
        }
    }
    return sum;
}

#endif
