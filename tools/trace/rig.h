/* A mapper on a test bench: its image, a clock, and trace steps to drive it. */
#ifndef RIG_H
#define RIG_H

#include "trace/pattern.h"
#include "trace/trace.h"

/* Must not move while it runs. */
typedef struct rig {
    bankmap *mapper;
    uint64_t now;
    pattern_image pattern; /* empty if the caller gave an image */
} rig;

/* With `setup.image` NULL the image is a pattern of `setup.image_size` bytes. */
bool rig_start(rig *r, const bankmap_spec *spec, bankmap_setup setup, bankmap_timing timing,
               bankmap_error *error);
void rig_stop(rig *r);
/* Returns what a read gives. */
uint8_t rig_step(rig *r, const step *s);
uint8_t rig_peek(rig *r, uint16_t address);

#endif
