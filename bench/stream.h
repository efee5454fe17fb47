/* A list of bus accesses, packed for the timed loops. */
#ifndef STREAM_H
#define STREAM_H

#include "trace/trace.h"

typedef struct bus_access {
    uint16_t address;
    uint8_t value;
    uint8_t kind; /* STEP_READ, STEP_WRITE or STEP_OUT */
} bus_access;

typedef struct stream {
    bus_access *accesses; /* one more of another kind follows, which ends a run of reads */
    size_t count;
} stream;

void add_access(stream *s, step_kind kind, uint32_t address, uint32_t value);
/* The nth of a fixed series of random numbers. */
uint32_t scramble(size_t n);

#endif
