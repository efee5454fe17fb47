#ifndef BM_RAM_H
#define BM_RAM_H

#include <bankmap/bankmap.h>

/* msx-ram with that much memory, and registers of that many bits. */
bankmap_spec *bm_resize_ram(size_t size, int bits, bankmap_error *error);

#endif
