/* The notation for wires: bit slices, their concatenation, sums, assignments and conditions. */
#ifndef BM_WIRING_H
#define BM_WIRING_H

#include "loader/signals.h"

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
