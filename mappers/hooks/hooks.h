/* The built-in hooks, one to a file. */
#ifndef BM_HOOKS_H
#define BM_HOOKS_H

#include <bankmap/spec.h>

extern const bankmap_hook bm_74x670_latches, bm_al_quran_cipher, bm_data_port, bm_descending_banks,
    bm_dooly_cipher, bm_megaflashrom_banks, bm_msx_dos2_board, bm_msx_start_page,
    bm_ramfile_history, bm_yamanooto_offset;

#endif
