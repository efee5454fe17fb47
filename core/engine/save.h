#ifndef BM_SAVE_H
#define BM_SAVE_H

#include <bankmap/bankmap.h>

enum { BM_KNOWN_FILES = 4 };

/* Fingerprints of a save file when the instance last loaded or stored it. */
typedef struct bm_known_file {
    uint64_t name;
    uint64_t theirs; /* what the file held */
    uint64_t ours;   /* what the instance would have saved */
} bm_known_file;

/* Kept in the instance for the hosted layer, since writes through pointers leave no other trace. */
typedef struct bm_save_history {
    bm_known_file files[BM_KNOWN_FILES]; /* the latest first */
    uint64_t loaded;                     /* `ours` after the last load, or 0 */
} bm_save_history;

/* Whether flash and battery RAM are as set-up left them. */
bool bm_nothing_to_save(const bankmap *mapper);
/* No save of any build is larger. */
uint64_t bm_largest_save(const bankmap *mapper);
/* Whether bankmap_import_dump takes this many bytes. */
bool bm_is_dump_size(const bankmap *mapper, uint64_t size);
/* As bankmap_load_save, without applying the save. */
bankmap_status bm_check_save(const bankmap *mapper, const void *save, size_t size, size_t *dropped);

#endif
