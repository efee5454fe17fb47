/* A trace with the mapper and the image that it runs on. */
#ifndef PLAYBACK_H
#define PLAYBACK_H

#include "trace/rig.h"

/* Each overrides the trace's own line. */
typedef struct playback_options {
    const char *mapper, *rom;
    uint32_t pattern_size;
    bankmap_timing timing;
    bankmap_setup setup; /* for its seed */
    bool quiet;          /* no warning about an image that is too large */
    bool will_save;
    bool again; /* the trace will be opened again */
} playback_options;

typedef struct playback {
    trace trace;
    const bankmap_spec *spec;
    const char *rom_path; /* NULL for a pattern */
    bankmap_image rom;
    rig rig;
} playback;

/* Close it even if this fails. */
bool playback_open(playback *p, const char *path, const playback_options *options,
                   bankmap_error *error);
void playback_close(playback *p);

#endif
