#include "snapshots.h"

#include <stdlib.h>
#include <string.h>

/* The last sector gets a value of its own, as if the game had saved there. */
static void save_game(bankmap *mapper, uint8_t value)
{
    const size_t size = bankmap_dump_size(mapper);
    uint8_t *dump = must(malloc(size));
    bankmap_export_dump(mapper, dump, size);
    dump[size - 1] = value;
    bankmap_import_dump(mapper, dump, size);
    free(dump);
}

/* Two snapshots take turns, so that each restore has a sector to change. */
static json_t *row_of(const workload *w, const char *name, bankmap_contents contents,
                      bool has_saved, size_t repeats)
{
    bankmap *mapper = create_mapper(w);
    uint8_t *taken[3] = {0};
    size_t size = 0;
    for (uint8_t i = 0; i < 3; i++) {
        if (has_saved) {
            save_game(mapper, i);
        }
        size = bankmap_snapshot_size(mapper, contents);
        taken[i] = must(malloc(size));
        bankmap_snapshot(mapper, contents, taken[i], size);
    }
    double taking[MOST_REPEATS] = {0};
    double restoring[MOST_REPEATS] = {0};
    double copying[MOST_REPEATS] = {0};
    bool works = true;
    for (size_t i = 0; i < repeats; i++) {
        const double start = now();
        works = bankmap_restore(mapper, taken[i % 2], size) == BANKMAP_OK && works;
        const double restored = now();
        bankmap_snapshot(mapper, contents, taken[2], bankmap_snapshot_size(mapper, contents));
        taking[i] = now() - restored;
        restoring[i] = restored - start;
        works = works && memcmp(taken[2], taken[i % 2], size) == 0;
        copying[i] = now();
        memcpy(taken[2], taken[1 - i % 2], size);
        copying[i] = now() - copying[i];
    }
    for (size_t i = 0; i < 3; i++) {
        free(taken[i]);
    }
    bankmap_destroy(mapper);
    return json_pack("{ss ss sI sf sf sf sb}", "mapper", w->spec->name, "contents", name, "bytes",
                     (json_int_t)size, "snapshot_us", quartile(taking, repeats, 2) / 1000,
                     "restore_us", quartile(restoring, repeats, 2) / 1000, "memcpy_us",
                     quartile(copying, repeats, 2) / 1000, "checksum_agrees", works);
}

void measure_snapshots(const workload *w, size_t repeats, json_t *rows)
{
    if (w->spec->chip) {
        json_array_append_new(rows,
                              row_of(w, "changes, none", BANKMAP_WITH_CHANGES, false, repeats));
        json_array_append_new(
            rows, row_of(w, "changes, one sector", BANKMAP_WITH_CHANGES, true, repeats));
        json_array_append_new(rows, row_of(w, "all memory", BANKMAP_WITH_MEMORY, true, repeats));
    }
}
