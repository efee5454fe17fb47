/* What the hosted layer needs of the operating system: system_posix.c or system_windows.c. On
 * failure each function leaves the reason in errno. */
#ifndef BM_SYSTEM_H
#define BM_SYSTEM_H

#include "hosted/file.h"

/* The one name of an existing file, with links followed. Any other path is copied as it is. */
void bm_real_path(char out[BM_PATH_SIZE], const char *path);
bool bm_file_size(FILE *file, uint64_t *size);
/* Maps a file and pads it with FFh up to `padded_size`, which is at least its own. */
const uint8_t *bm_map(FILE *file, size_t size, size_t padded_size);
void bm_unmap(const uint8_t *bytes, size_t padded_size);
/* A new file beside `path`, with the permissions of `path` if that exists. */
FILE *bm_create_beside(char created[BM_PATH_SIZE], const char *path);
bool bm_sync(FILE *file);
/* Renames atomically and durably. */
bool bm_rename_over(const char *from, const char *to);

#endif
