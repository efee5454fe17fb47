/* Any text as an INI file. One that loads must run, and be shown. */
#include "analysis/profile.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bankmap_error error = {0};
    bankmap_spec *spec = bankmap_spec_parse("no-such-folder/fuzz.ini", data, size, NULL, &error);
    bool is_small = spec != NULL;
    require(spec || error.message[0] != '\0');
    for (size_t i = 0; is_small && i < spec->memory_count; i++) {
        is_small = bankmap_memory_size(spec, i, FUZZ_IMAGE_SIZE) <= 8 << 20;
    }
    if (is_small) {
        rig r;
        start_rig(&r, spec);
        exercise(&r, size);
        rig_stop(&r);
    }
    if (spec && size % 16 == 0) {
        json_decref(profile_of(spec));
    }
    bankmap_spec_free(spec);
    return 0;
}
