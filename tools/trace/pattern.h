/* The image that traces call `rom pattern`. A gigabyte of it costs neither time nor memory, since
 * only its start is made in advance. */
#ifndef PATTERN_H
#define PATTERN_H

#include <bankmap/bankmap.h>

typedef struct pattern_image {
    uint8_t *bytes;
    size_t size, ready, touched;
} pattern_image;

/* Bits 31-24 of offset * 9E3779B1h. */
uint8_t pattern_byte(size_t offset);
void fill_pattern(uint8_t *image, size_t first, size_t count);

bool pattern_open(pattern_image *p, const bankmap_spec *spec, size_t size);
void pattern_close(pattern_image *p);
/* Call before each read. Returns true with the byte, if the mapper need not be asked. */
bool pattern_before_read(pattern_image *p, const bankmap *mapper, uint16_t address, uint8_t *byte);

#endif
