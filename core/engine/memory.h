/* The bytes of one memory: the image that it starts with, and its own cells once it has changed. */
#ifndef BM_MEMORY_H
#define BM_MEMORY_H

#include "engine/geometry.h"

typedef struct bm_memory {
    bm_geometry geometry;
    const uint8_t *bytes; /* `image` or `cells` */
    uint8_t *cells;       /* NULL for ROM, and for flash that the host programs */
    const uint8_t *image;
    uint32_t present;    /* the length of `bytes`; the rest reads FFh */
    uint32_t image_size; /* 0 in a memory that starts blank */
    uint8_t fill[8];     /* what follows the image, over and over */
} bm_memory;

bool bm_needs_cells(const bankmap_spec *spec, const bankmap_setup *setup, size_t index);
bm_memory bm_memory_of(const bankmap_spec *spec, size_t index, const bankmap_setup *setup);
/* Back to the first contents, read from the image itself. */
void bm_show_image(bm_memory *memory);
/* The writable cells, into which the first call copies the image. */
uint8_t *bm_own_cells(bm_memory *memory);
/* Copies part of a memory as it now reads. */
void bm_copy_memory(const bm_memory *memory, uint32_t offset, uint8_t *out, uint32_t size);

/* These three work on the first contents: the image, then the fill. The CRC takes FFh for that. */
void bm_copy_image(const bm_memory *memory, uint32_t offset, uint8_t *out, uint32_t size);
bool bm_equals_image(const bm_memory *memory, uint32_t offset, const uint8_t *bytes, uint32_t size);
uint32_t bm_image_crc(const bm_memory *memory, uint32_t crc, uint32_t offset, uint32_t size);

static inline uint8_t bm_byte_at(const bm_memory *memory, size_t offset)
{
    return offset < memory->present ? memory->bytes[offset] : 0xFF;
}

#endif
