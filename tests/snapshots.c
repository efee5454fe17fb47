#include "support/random.h"
#include "support/support.h"

#include <stdlib.h>

enum { SIZE = 128 * KB, STEPS = 400 };

static bm_bytes snapshot_of(const bankmap *m, bankmap_contents contents)
{
    const size_t size = bankmap_snapshot_size(m, contents);
    const bm_bytes taken = {must(malloc(size)), size};
    cr_assert_eq(bankmap_snapshot(m, contents, taken.bytes, size), BANKMAP_OK);
    return taken;
}

/* Returns whether the chip was answering a command at the cut. */
static bool assert_resumes(const bankmap_spec *spec, uint32_t seed)
{
    traffic bus = {.dice = {.seed = seed}, .spec = spec, .has_flash_commands = true};
    const size_t cut = seed == 0 ? 0 : roll(&bus.dice, STEPS);
    rig first;
    rig fresh;
    cr_assert(rig_start(&first, spec, (bankmap_setup){.image_size = SIZE}, BANKMAP_TYPICAL, NULL));
    cr_assert(rig_start(&fresh, spec, (bankmap_setup){.image_size = SIZE, .seed = 99},
                        BANKMAP_TYPICAL, NULL));
    const size_t size = bankmap_snapshot_size(first.mapper, BANKMAP_WITH_MEMORY);
    for (size_t i = 0; i < cut; i++) {
        const step s = next_step(&bus);
        rig_step(&first, &s);
    }
    const bool was_busy = !bankmap_reads_are_direct(first.mapper);
    const bm_bytes taken = snapshot_of(first.mapper, BANKMAP_WITH_MEMORY);
    fresh.now = 12345; /* another run's clock */
    cr_assert(taken.size == size && bankmap_restore(fresh.mapper, taken.bytes, size) == BANKMAP_OK);
    for (size_t i = 0; i < STEPS; i++) {
        const step s = next_step(&bus);
        if (rig_step(&first, &s) != rig_step(&fresh, &s)) {
            cr_assert_fail("%s, seed %u, step %zu after %zu", spec->name, seed, i, cut);
        }
    }
    const bm_bytes ends[] = {snapshot_of(first.mapper, BANKMAP_STATE_ONLY),
                             snapshot_of(fresh.mapper, BANKMAP_STATE_ONLY)};
    cr_assert(ends[0].size < KB && memcmp(ends[0].bytes, ends[1].bytes, ends[0].size) == 0,
              "%s, seed %u", spec->name, seed);
    free(ends[0].bytes);
    free(ends[1].bytes);
    free(taken.bytes);
    rig_stop(&first);
    rig_stop(&fresh);
    return was_busy;
}

Test(snapshots, every_mapper_resumes_from_any_point)
{
    for (size_t i = 0; bankmap_builtin_name(i); i++) {
        for (uint32_t seed = 0; seed < 3; seed++) {
            assert_resumes(spec_named(bankmap_builtin_name(i)), seed);
        }
    }
}

Test(snapshots, flash_resumes_in_mid_command_and_mid_erase)
{
    put_text("small.ini", "[chip]\nextends = s29gl064s\nsize = 128K\nlargest = 128K\n");
    const bankmap_spec *spec =
        spec_from("[mapper]\nextends = ascii16-x\n[memory flash]\nchip = small.ini\n");
    size_t busy = 0;
    for (uint32_t seed = 0; seed < 400; seed++) {
        busy += assert_resumes(spec, seed);
    }
    cr_assert_gt(busy, 40, "too few cuts fell inside a command");
}

Test(snapshots, a_bad_one_is_refused_and_changes_nothing)
{
    bankmap *m = cartridge("ascii16-x", SIZE);
    const bm_bytes good = snapshot_of(m, BANKMAP_STATE_ONLY);
    kept(good.bytes);
    bankmap_write(m, 0x6000, 3);
    cr_assert_eq(bankmap_restore(cartridge("ascii16", SIZE), good.bytes, good.size),
                 BANKMAP_OTHER_MAPPER);
    for (size_t i = 0; i < good.size; i++) {
        cr_assert_eq(bankmap_restore(m, good.bytes, i), BANKMAP_TRUNCATED);
        good.bytes[i] ^= 2;
        const bankmap_status status = bankmap_restore(m, good.bytes, good.size);
        cr_assert(i >= 16 ? status == BANKMAP_CORRUPT : status != BANKMAP_OK);
        cr_assert(i != 8 || status == BANKMAP_NEWER_VERSION);
        good.bytes[i] ^= 2;
    }
    assert_shows(m, 0x4000, 3 * 16 * KB);
    cr_assert_eq(bankmap_snapshot(m, BANKMAP_STATE_ONLY, good.bytes, good.size - 1),
                 BANKMAP_BUFFER_TOO_SMALL);
}

/* Taken 100 ms into the erase of the first sector, with bank 147h in page 2. */
Test(snapshots, format_1_still_opens)
{
    const bm_bytes file = get_bytes(SOURCE_DIR "/tests/fixtures/format-1.snapshot");
    rig *r = rig_for(spec_named("ascii16-x"), SIZE, BANKMAP_TYPICAL);
    cr_assert_eq(bankmap_restore(r->mapper, file.bytes, file.size), BANKMAP_OK);
    cr_assert_eq(
        bankmap_get_register(r->mapper, bankmap_find_register(bankmap_spec_of(r->mapper), "bank2")),
        0x147);
    play(r, "wait 200ms; r 6000 08/88; wait 1ms; r 6000 EF");
}

/* With 42h at the start of the battery RAM, which is at 8000h. */
Test(snapshots, format_1_with_memory_still_opens)
{
    const bm_bytes file = get_bytes(SOURCE_DIR "/tests/fixtures/format-1-memory.snapshot");
    bankmap *m = cartridge("ascii16-sram2", SIZE);
    cr_assert(bankmap_restore(m, file.bytes, file.size) == BANKMAP_OK &&
              bankmap_read(m, 0x8800) == 0x42);
}
