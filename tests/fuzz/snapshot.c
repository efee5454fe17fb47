/* Any bytes as a snapshot, of a mapper or of the slots. One that is taken must leave it running. */
#include "fuzz.h"

#include <bankmap/msx.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const bankmap_spec *specs[3];
    uint8_t *snapshot = resealed(data, size);
    if (!specs[0]) {
        specs[0] = must(bankmap_spec_load("ascii16-x", NULL, NULL));
        specs[1] = must(bankmap_spec_load("ascii16-sram2", NULL, NULL));
        specs[2] = must(bankmap_msx_ram_spec(0x20000, NULL));
    }
    for (size_t i = 0; i < sizeof specs / sizeof(void *); i++) {
        rig r;
        bankmap_msx *msx = must(bankmap_msx_create(0x08, NULL));
        start_rig(&r, specs[i]);
        bankmap_msx_insert(msx, 3, 2, r.mapper);
        if (bankmap_restore(r.mapper, snapshot, size) == BANKMAP_OK ||
            bankmap_msx_restore(msx, snapshot, size) == BANKMAP_OK) {
            exercise(&r, size > 0 ? data[size - 1] : 0);
            require(bankmap_msx_peek(msx, 0xC000) == bankmap_msx_read(msx, 0xC000));
        }
        bankmap_msx_destroy(msx);
        rig_stop(&r);
    }
    free(snapshot);
    return 0;
}
