/* Any bytes as a save. One that is refused must change nothing. */
#include "engine/save.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *save = resealed(data, size);
    rig r;
    start_rig(&r, small_flash_spec());
    if (bankmap_load_save(r.mapper, data, size, NULL) != BANKMAP_OK &&
        bankmap_load_save(r.mapper, save, size, NULL) != BANKMAP_OK) {
        require(bm_nothing_to_save(r.mapper));
    } else {
        exercise(&r, size);
    }
    rig_stop(&r);
    free(save);
    return 0;
}
