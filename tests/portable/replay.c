/* Replays traces on the engine alone, with every built-in mapper as constant data, so that it
 * builds for a machine that has no inih:
 *
 *   replay write|read SNAPSHOTS TRACE...
 *
 * It takes a snapshot every few steps. `write` stores them. `read` requires the same bytes in the
 * file, which another machine wrote, and goes on from those after a reset. */
#include "portable/firmware.h"
#include "trace/rig.h"

#include <stdlib.h>
#include <string.h>

extern const bankmap_spec *const all_specs[];

static bool exchange_snapshot(bankmap *mapper, FILE *file, bool writes)
{
    uint8_t own[1024];
    uint8_t other[sizeof own];
    const size_t size = bankmap_snapshot_size(mapper, BANKMAP_STATE_ONLY);
    if (bankmap_snapshot(mapper, BANKMAP_STATE_ONLY, own, sizeof own) != BANKMAP_OK || writes) {
        return writes && fwrite(own, size, 1, file) == 1;
    }
    bankmap_reset(mapper);
    return fread(other, size, 1, file) == 1 && memcmp(own, other, size) == 0 &&
           bankmap_restore(mapper, other, size) == BANKMAP_OK;
}

static bool replay(const char *path, FILE *snapshots, bool writes)
{
    static trace t;
    rig r = {0};
    const bankmap_spec *const *spec = all_specs;
    t = (trace){0};
    trace_from_file(&t, path, must(fopen(path, "rb")));
    bool passed = trace_begin(&t, NULL);
    while (*spec && strcmp((*spec)->name, t.mapper) != 0) {
        spec++;
    }
    static uint8_t rom[64 << 10];
    bankmap_setup setup = {.image_size = t.pattern_size};
    FILE *file = t.rom[0] != '\0' ? fopen(t.rom, "rb") : NULL;
    if (file) {
        setup = (bankmap_setup){.image = rom, .image_size = fread(rom, 1, sizeof rom, file)};
        fclose(file);
    }
    passed = passed && *spec &&
             bankmap_instance_size(*spec, setup.image_size) <= BANKMAP_INSTANCE_SIZE &&
             rig_start(&r, *spec, setup, BANKMAP_TYPICAL, NULL);
    for (step s; passed && trace_next(&t, &s);) {
        const uint8_t value = rig_step(&r, &s);
        passed = (!s.expects || ((value ^ s.value) & s.mask) == 0) &&
                 (t.lines.at.line % 3 != 0 || exchange_snapshot(r.mapper, snapshots, writes));
    }
    rig_stop(&r);
    fclose(t.lines.file);
    return passed && !t.failed;
}

int main(int argc, char **argv)
{
    const bool writes = argc > 3 && strcmp(argv[1], "write") == 0;
    FILE *snapshots = argc > 3 ? fopen(argv[2], writes ? "wb" : "rb") : NULL;
    if (sizeof(void *) == 4 && bankmap_instance_size(&bankmap_spec_ascii16_x, 1) > STORAGE_SIZE) {
        fputs("the firmware's storage is too small\n", stderr);
        return EXIT_FAILURE;
    }
    for (int i = 3; snapshots && i < argc; i++) {
        if (!replay(argv[i], snapshots, writes)) {
            fprintf(stderr, "%s failed\n", argv[i]);
            return EXIT_FAILURE;
        }
    }
    printf("%d traces passed\n", argc - 3);
    return snapshots && fclose(snapshots) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
