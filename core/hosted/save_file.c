/* Saves as files, which never lose what they held. */
#include "engine/bits.h"
#include "engine/save.h"
#include "hosted/error.h"
#include "hosted/file.h"

#include <stdlib.h>

enum { MOST_BACKUPS = 1000, MAX_SAVE_SIZE = (1 << 30) - 1 };

static bool are_equal(const bm_bytes *a, const bm_bytes *b)
{
    return a->bytes && b->bytes && a->size == b->size && memcmp(a->bytes, b->bytes, a->size) == 0;
}

/* Takes the first of FILE.bak, FILE.bak2 ... that is free or already holds this save. */
static bool back_up(const char *path, const bm_bytes *save, bankmap_save_notice *notice,
                    bankmap_error *error)
{
    char name[BM_PATH_SIZE];
    for (int number = 1; number <= MOST_BACKUPS; number++) {
        snprintf(name, sizeof name, "%.4000s.bak%.0d", path, number == 1 ? 0 : number);
        snprintf(notice->backup, sizeof notice->backup, "%.1023s", name);
        if (bm_is_missing(name)) {
            return bm_replace_file(name, save->bytes, save->size, error);
        }
        bm_bytes old;
        const bool same = bm_read_file(name, save->size, &old, NULL) && are_equal(&old, save);
        free(old.bytes);
        if (same) {
            return true;
        }
    }
    return bm_fail(error, BANKMAP_FILE_ERROR, bm_in_file(path), "has %d backups; remove some",
                   MOST_BACKUPS);
}

/* Reads a save that this instance can use. If a new build overrides part of it, backs it up. */
static bool read_save(const bankmap *mapper, const char *path, bm_bytes *save,
                      bankmap_save_notice *notice, bankmap_error *error)
{
    if (!bm_read_file(path, MAX_SAVE_SIZE, save, error)) {
        return false;
    }
    const bankmap_status status = bm_check_save(mapper, save->bytes, save->size, &notice->dropped);
    const bankmap_spec *spec = bankmap_spec_of(mapper);
    if (status == BANKMAP_WRONG_SIZE && !spec->chip) {
        return bm_fail(error, status, bm_in_file(path),
                       "not a save for %s: it has %zu bytes and the battery RAM has %zu, so it is "
                       "truncated or belongs to another mapper",
                       spec->name, save->size, bankmap_dump_size(mapper));
    }
    if (status != BANKMAP_OK) {
        return bm_fail(error, status, bm_in_file(path), "not a save for %s: %s", spec->name,
                       bankmap_status_text(status));
    }
    return notice->dropped == 0 || back_up(path, save, notice, error);
}

bool bankmap_load_save_file(bankmap *mapper, const char *path, bankmap_save_notice *notice,
                            bankmap_error *error)
{
    bankmap_save_notice found = {0};
    bm_bytes save = {0};
    const bool done = bm_is_missing(path) ||
                      (read_save(mapper, path, &save, &found, error) &&
                       bankmap_load_save(mapper, save.bytes, save.size, NULL) == BANKMAP_OK);
    free(save.bytes);
    if (notice) {
        *notice = found;
    }
    return done;
}

bool bankmap_save_file(bankmap *mapper, const char *path, bankmap_error *error)
{
    bm_bytes fresh = {0};
    bm_bytes old = {0};
    bankmap_save_notice notice = {0};
    const bool is_first = bm_is_missing(path);
    if (bankmap_save(mapper, NULL, 0, &fresh.size) == BANKMAP_NO_SAVE_MEMORY ||
        (is_first && bm_nothing_to_save(mapper))) {
        return true;
    }
    fresh.bytes = malloc(fresh.size);
    const bankmap_status status = fresh.bytes
                                      ? bankmap_save(mapper, fresh.bytes, fresh.size, &fresh.size)
                                      : BANKMAP_NO_MEMORY;
    /* A file that would not load is someone else's, and stays. */
    bool done = (status == BANKMAP_OK || bm_fail_status(error, status)) &&
                (is_first || read_save(mapper, path, &old, &notice, error));
    if (done && (is_first || !are_equal(&old, &fresh))) {
        done = bm_replace_file(path, fresh.bytes, fresh.size, error);
    }
    free(old.bytes);
    free(fresh.bytes);
    return done;
}
