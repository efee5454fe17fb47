/* The writes that switch a window's bank. */
#ifndef SWITCHING_H
#define SWITCHING_H

#include "trace/trace.h"

typedef struct switching {
    const bankmap_rule *rule; /* the one with the most bank bits */
    uint32_t bank_bits;       /* those of the bank number that registers choose ... */
    uint32_t near_bits;       /* ... and that the first write sets */
    bool is_complete;         /* the writes set all of them */
    size_t write_count;       /* the one with the lowest bits first */
    const bankmap_decoder *writes[32];
} switching;

/* False if no write, in the reset state, switches this window. */
bool find_switching(const bankmap_spec *spec, const bankmap_window *window, switching *found);
/* Of the first window that has one. */
bool find_first_switching(const bankmap_spec *spec, switching *found);

/* Whether a port decoder does without A15-A8, given the address lines that it reads. */
bool is_short_port(const bankmap_decoder *decoder, uint32_t lines_read);
/* The write through a decoder that gives its register a value. */
step write_for(const bankmap_decoder *decoder, uint32_t value);
/* One of the writes that select a bank. */
step switch_write(const switching *how, size_t index, uint32_t bank);

#endif
