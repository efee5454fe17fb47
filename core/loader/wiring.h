/* The notation for wires: bit slices, their concatenation, sums, assignments and conditions. */
#ifndef BM_WIRING_H
#define BM_WIRING_H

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

/* Pieces from the most significant down, in at most `width` bits: `0b10, bank[2:0]`. */
bool bm_scan_value(bm_scanner *scan, const bm_scope *scope, uint32_t width, bankmap_value *value);
/* `[11:8] = A[11:8], [7:0] = D`, or one value for all of the register. */
bool bm_scan_assignments(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                         bankmap_value *value);
/* A value for all of a register, as after a reset. */
bool bm_scan_start_value(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                         bankmap_value *value);
/* Adds `TERM + TERM - TERM ...` to a value that sets the whole register. */
bool bm_scan_addition(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                      bankmap_value *value);
/* `if TEST and TEST`, or nothing. */
bool bm_scan_condition(bm_scanner *scan, const bm_scope *scope, bankmap_condition *condition);

#endif
