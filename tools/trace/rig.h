/* A mapper on a test bench: its image, a clock, and trace steps to drive it. */
#ifndef RIG_H
#define RIG_H

#include "trace/trace.h"

/* Must not move while it runs. */
typedef struct rig {
    bankmap *mapper;
    uint64_t now;
    /* A generated image, of which only the start is made in advance. */
    uint8_t *pattern;
    size_t pattern_size, ready, touched;
} rig;

/* Bits 31-24 of offset * 9E3779B1h. */
uint8_t pattern_byte(size_t offset);
void fill_pattern(uint8_t *image, size_t first, size_t count);

/* With `setup.image` NULL the image is a pattern of `setup.image_size` bytes. */
bool rig_start(rig *r, const bankmap_spec *spec, bankmap_setup setup, bankmap_timing timing,
               bankmap_error *error);
void rig_stop(rig *r);
/* Returns what a read gives. */
uint8_t rig_step(rig *r, const step *s);
uint8_t rig_peek(rig *r, uint16_t address);

/* Whether a read of the flash gives something other than the image: a status, or a changed cell. */
bool flash_answers(const bankmap *mapper, const step *s);

/* Whether a read goes to a host device, which a rig lacks. */
bool device_answers(const bankmap *mapper, const step *s);
/* "rom bank 3, offset 6010h": where a read step goes. */
text read_source(const bankmap *mapper, const step *s);

#endif
