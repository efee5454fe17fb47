/* Images with no mapper: how much of a dump is the ROM, and where that ROM belongs. */
#ifndef BM_PLAIN_H
#define BM_PLAIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool bm_has_header(const uint8_t *image, size_t size, size_t offset);
/* The size without repeats of the first half, and without whole 8 KB blocks of padding. */
size_t bm_content_size(const uint8_t *image, size_t size);
/* The built-in mapper that puts the header where the BIOS looks for it. */
const char *bm_plain_mapper(const uint8_t *image, size_t size, size_t content_size);

#endif
