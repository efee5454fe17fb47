/* The CRC-32 of zlib and PNG. Start with 0, and pass each result on to continue. */
#ifndef BM_CRC_H
#define BM_CRC_H

#include "engine/bits.h"

/* Of `present` bytes and then FFh, up to `total` bytes in all. */
uint32_t bm_crc32_padded(uint32_t crc, const uint8_t *bytes, size_t present, size_t total);

static inline uint32_t bm_crc32(uint32_t crc, const uint8_t *bytes, size_t size)
{
    return bm_crc32_padded(crc, bytes, size, size);
}

#endif
