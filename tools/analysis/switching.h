/* The writes that switch a window's bank. */
#ifndef SWITCHING_H
#define SWITCHING_H

#include "trace/trace.h"

typedef struct switching {
    const bankmap_window *window;
    uint32_t bank_bits; /* the register's bits that choose among the banks */
    bool is_complete;   /* the writes set all of them */
    uint8_t reg;
    size_t write_count; /* the one with the lowest bits first */
    const bankmap_decoder *writes[32];
} switching;

/* False if no write, in the reset state, switches this window. */
bool find_switching(const bankmap_spec *spec, const bankmap_window *window, switching *found);
/* Of the first window that has one. */
bool find_first_switching(const bankmap_spec *spec, switching *found);

/* The bits of a bus that a decoder would take these bits of its register from. */
uint32_t bus_bits(const bankmap_decoder *decoder, uint8_t signal, uint32_t value);
/* The write through a decoder that gives its register a value. */
step write_for(const bankmap_decoder *decoder, uint32_t value);

#endif
