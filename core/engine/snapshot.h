/* Snapshots: snapshot.c takes them, and restore.c reads every format. docs/formats.md gives the
 * layout. */
#ifndef BM_SNAPSHOT_H
#define BM_SNAPSHOT_H

#include "engine/envelope.h"
#include "engine/sectors.h"

extern const bm_format bm_snapshot_format;

/* What a snapshot knows a register by. */
uint32_t bm_name_key(const char *name);
/* Tells builds apart, by what the image has under a set of sectors. */
uint32_t bm_build_key(const bm_array *array, const bm_sector_set *sectors);
/* As bankmap_restore, without applying the snapshot. */
bankmap_status bm_check_snapshot(const bankmap *mapper, const void *snapshot, size_t size);

/* What a snapshot must know of a memory. A ROM may be replaced by a build of another size. */
static inline uint32_t bm_stored_size(const bm_memory *memory)
{
    return memory->cells ? memory->geometry.size : 0;
}

#endif
