/* The names that wiring uses: registers, the two buses, slices of those, and memories. */
#ifndef BM_SIGNALS_H
#define BM_SIGNALS_H

#include "loader/scan.h"

/* What a piece of wiring may name. */
typedef struct bm_scope {
    const bankmap_spec *spec;
    uint32_t buses;    /* the bus signals, as a set */
    uint8_t bank_bits; /* of the window rule, which gives `above` its meaning; 0 elsewhere */
    bool is_read_back;
} bm_scope;

bool bm_scan_register(bm_scanner *scan, const bankmap_spec *spec, uint8_t *index);
bool bm_scan_memory(bm_scanner *scan, const bankmap_spec *spec, uint8_t *index);
/* Gives the whole signal, and its name for messages. */
bool bm_scan_signal(bm_scanner *scan, const bm_scope *scope, bankmap_field *field,
                    const char **name);
/* After its '[': `7:0]` or `7]`. */
bool bm_scan_slice(bm_scanner *scan, const char *owner, uint32_t bits, bankmap_field *field);

#endif
