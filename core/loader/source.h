/* Finds the text of a description: compiled in, or in a file. */
#ifndef BM_SOURCE_H
#define BM_SOURCE_H

#include "hosted/file.h"

enum { BM_MAX_DESCRIPTION_SIZE = 256 * 1024 };

typedef struct bm_builtin {
    const char *name, *alias, *folder;
    const uint8_t *text;
    size_t size;
} bm_builtin;

typedef struct bm_catalog {
    const char *noun;
    const bm_builtin *entries;
    size_t count;
} bm_catalog;

/* Generated from configs/. */
extern const bm_catalog bm_mappers, bm_chips;

typedef struct bm_source {
    char path[BM_PATH_SIZE]; /* of a built-in: its name and ".ini" */
    bool is_builtin;
    const uint8_t *text;
    size_t size;
    uint8_t *allocated;
} bm_source;

const bm_builtin *bm_find_builtin(const bm_catalog *catalog, const char *name);
/* `from` is the line that mentions the name, if any; a path is relative to its file. */
bool bm_open_source(bm_source *source, const bm_catalog *catalog, const char *name,
                    bankmap_origin from, bankmap_error *error);
void bm_close_source(bm_source *source);

#endif
