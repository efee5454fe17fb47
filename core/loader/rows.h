/* Rows: `[register bank0..3]` stands for four sections. In their values `|` separates one for each,
 * and `*` is the number in the name. */
#ifndef BM_ROWS_H
#define BM_ROWS_H

#include "loader/scan.h"

enum { BM_MAX_ROW = 16, BM_MAX_ROW_VALUE = 512 };

typedef struct bm_row {
    bm_name stem;
    uint32_t first, count; /* the count is 0 for a plain name */
} bm_row;

bool bm_parse_row(const bm_scanner *at, const char *name, bm_row *row);
void bm_row_name(const bm_row *row, size_t index, char name[2 * sizeof(bm_name)]);
bool bm_row_value(const bm_scanner *at, const bm_row *row, size_t index, const char *value,
                  char out[BM_MAX_ROW_VALUE]);

#endif
