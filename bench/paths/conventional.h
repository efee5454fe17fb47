/* An MSX memory system as emulators usually write one: out of line, with a table of slots that
 * each hold a device's functions and page pointers. */
#ifndef CONVENTIONAL_H
#define CONVENTIONAL_H

#include "path.h"

typedef struct device {
    const uintptr_t *pages; /* add the address; 0 calls `read` */
    size_t page_bits;
    void *state;
    read_fn *read;
    write_fn *write;
    uintptr_t *writable; /* by 16 KB page, for RAM; else NULL */
} device;

/* Laid out as the workload says. Takes the cartridge's state, which may be NULL, and frees it. */
void *conventional_open(const workload *w, device cartridge);
uint32_t conventional_run(void *state, const stream *s, loop kind);
void conventional_close(void *state);

#endif
