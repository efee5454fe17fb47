#include "hooks/hooks.h"

#include "engine/logic.h"

const bankmap_hook *const bm_builtin_hooks[] = {
    &bm_74x670_latches,
    &bm_al_quran_cipher,
    &bm_data_port,
    &bm_descending_banks,
    &bm_dooly_cipher,
    &bm_megaflashrom_banks,
    &bm_msx_dos2_board,
    &bm_msx_start_page,
    &bm_ramfile_history,
    &bm_yamanooto_offset,
    NULL,
};
