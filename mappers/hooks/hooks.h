/* The built-in hooks, one to a file. */
#ifndef BM_HOOKS_H
#define BM_HOOKS_H

#include <bankmap/spec.h>

extern const bankmap_hook bm_74x670_latches, bm_descending_banks, bm_msx_dos2_board,
    bm_msx_start_page, bm_yamanooto_offset;

#endif
