/* A trace with the mapper and the image that it runs on. */
#ifndef PLAYBACK_H
#define PLAYBACK_H

#include "common/rig.h"
#include "common/rom_file.h"

/* Each overrides the trace's own line. */
typedef struct playback_options {
    const char *mapper, *rom;
    uint32_t pattern_size;
    bankmap_timing timing;
    bankmap_setup setup; /* for its seed */
    bool quiet;          /* no warning about an image that is too large */
} playback_options;

typedef struct playback {
    trace trace;
    bankmap_spec *spec;
    const char *rom_path; /* NULL for a pattern */
    rom_file rom;
    rig rig;
} playback;

/* Close it even if this fails. */
bool playback_open(playback *p, const char *path, const playback_options *options,
                   bankmap_error *error);
void playback_close(playback *p);

#endif
