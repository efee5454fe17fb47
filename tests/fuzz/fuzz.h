/* What the libFuzzer targets share. `run` in this folder builds and runs them. */
#ifndef FUZZ_H
#define FUZZ_H

#include "trace/rig.h"

#include <stdlib.h>

enum { FUZZ_IMAGE_SIZE = 0x18000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds)
{
    if (!holds) {
        abort();
    }
}

/* Every built-in mapper, then an ASCII16-X with a small chip and battery RAM. The index wraps. */
const bankmap_spec *fuzz_spec(size_t index);
const bankmap_spec *small_flash_spec(void);
/* Whatever the specification, the image is the same pattern. */
void start_rig(rig *r, const bankmap_spec *spec);
/* Random steps, in which a peek must foretell each read. */
void exercise(rig *r, uint64_t seed);
/* A copy from malloc with the size and checksum put right, so that the body gets parsed. */
uint8_t *resealed(const uint8_t *data, size_t size);

#endif
