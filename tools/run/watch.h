/* Follows what the machine does with its cartridge, and passes that on to a recorder and to trials.
 */
#ifndef WATCH_H
#define WATCH_H

#include "trace/recorder.h"
#include "trial/trial.h"

typedef struct watch {
    const bankmap *cartridge;
    recorder *recorder; /* or NULL */
    trial **trials;
    size_t trial_count;
    origin now; /* the instruction that is running; its bank is filled in when needed */
    /* The game runs from when the BIOS enters the cartridge until that call returns. */
    bool has_started, is_running;
    uint16_t return_address, return_stack;
} watch;

/* Call before each access, and pass the result to watch_step after it. */
bool watch_prepare(watch *w, const step *s);
void watch_step(watch *w, const step *s, bool has_effect);

#endif
