/* A stream of accesses to one mapper. Every path runs the same stream. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include "stream.h"

typedef enum loop { READS, DEPENDENT_READS, MIXED, WRITES, BLOCKS } loop;

enum { BLOCK_BYTES = 4096 };

/* The MSX of the paths with slots: the mapper in slot 0-0, and a RAM mapper in 3-0. */
enum { MACHINE_RAM = 512 << 10, PRIMARY_PORT = 0xA8, RAM_PORTS = 0xFC };

/* For --check; 0 for none. */
typedef struct limits {
    double library, exported; /* ratios to hand-written C */
    double slots, host_table; /* to the conventional MSX */
} limits;

typedef struct workload {
    char name[64];
    const char *builtin; /* the mapper's name, unless it comes from a file */
    const bankmap_spec *spec;
    const uint8_t *image;
    size_t image_size;
    stream setup, timed; /* neither is empty */
    loop loop;
    limits limits;
    bool is_size_sweep; /* only the fastest paths take part */
    bool needs_slots;
    /* Found by a trial run. */
    bool stays_direct, wakes_flash, touches_ffff, touches_primary;
} workload;

static inline bool fits_slots(const workload *w)
{
    return w->needs_slots || !(w->loop == BLOCKS || w->is_size_sweep || w->touches_primary);
}

/* A stream that uses FFFFh for the mapper needs a slot that leaves it alone. */
static inline uint8_t expanded_slots(const workload *w)
{
    return w->touches_ffff && !w->needs_slots ? 8 : 9;
}

/* Each builder fills in a workload that has its mapper and image. False if it does not apply. */
typedef bool workload_builder(workload *w);

/* Ends with NULL. */
extern workload_builder *const standard_workloads[];

bool build_size_sweep(workload *w);
/* Takes the reads, writes and port writes of a trace whose header has been read. */
bool build_from_trace(workload *w, trace *t);
void try_workload(workload *w);
void workload_free(workload *w);

/* Time stands still, so that a busy flash chip stays busy. */
uint64_t stopped_clock(void *context);
/* An instance for the workload, before its set-up. */
bankmap *create_mapper(const workload *w);

#endif
