/* The frame that saves and snapshots share, and little-endian fields inside it:
 *
 *   magic (8)  version (4)  total size (4)  mapper name (32)  body  CRC-32 of all before it (4)
 */
#ifndef BM_ENVELOPE_H
#define BM_ENVELOPE_H

#include "engine/bits.h"

#include <bankmap/bankmap.h>

enum { BM_MAGIC_SIZE = 8, BM_HEADER_SIZE = 48, BM_ENVELOPE_SIZE = BM_HEADER_SIZE + 4 };

typedef struct bm_format {
    char magic[BM_MAGIC_SIZE + 1];
    uint32_t version; /* the one written, and the newest that is read */
} bm_format;

/* With `bytes` NULL it only counts. */
typedef struct bm_writer {
    uint8_t *bytes;
    size_t size;
} bm_writer;

/* Reading past the end gives zeros and sets `failed`. */
typedef struct bm_reader {
    const uint8_t *bytes;
    size_t left;
    bool failed;
    uint32_t version;
} bm_reader;

/* Returns where to put `size` bytes, or NULL when only counting. */
uint8_t *bm_reserve(bm_writer *out, size_t size);
void bm_put(bm_writer *out, uint64_t value, size_t size);
void bm_put_bytes(bm_writer *out, const uint8_t *bytes, size_t size);
void bm_begin_envelope(bm_writer *out, const bm_format *format, const char *name);
void bm_end_envelope(bm_writer *out);

const uint8_t *bm_take_bytes(bm_reader *in, size_t size);
uint64_t bm_take(bm_reader *in, size_t size);
/* Checks the whole frame and gives a reader of its body. Bytes after the frame are ignored. */
bankmap_status bm_open_envelope(bm_reader *body, const void *bytes, size_t size,
                                const bm_format *format, const char *name);

#endif
