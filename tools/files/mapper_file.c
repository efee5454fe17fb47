#include "files/mapper_file.h"

#include "files/guard.h"
#include "loader/builder.h"

#include <stdlib.h>
#include <string.h>

typedef struct known_mapper {
    struct known_mapper *next;
    const bankmap_spec *spec;
    bm_source source;
    char name[];
} known_mapper;

static known_mapper *mappers;

const bankmap_spec *load_mapper(const char *name, bankmap_error *error)
{
    for (const known_mapper *known = mappers; known; known = known->next) {
        if (strcmp(known->name, name) == 0) {
            return known->spec;
        }
    }
    known_mapper *added = must(calloc(1, sizeof *added + strlen(name) + 1));
    if (bm_open_source(&added->source, &bm_mappers, name, bm_in_file(NULL), error)) {
        added->spec = bm_load_source(&added->source, NULL, error);
    }
    if (!added->spec) {
        bm_close_source(&added->source);
        free(added);
        return NULL;
    }
    memcpy(added->name, name, strlen(name) + 1);
    added->next = mappers;
    mappers = added;
    const bm_pool *pool = &((const bm_loaded_spec *)added->spec)->pool;
    for (size_t i = 0; i < pool->file_count; i++) {
        note_input_at(pool->files[i]);
    }
    return added->spec;
}

const bm_source *source_of(const bankmap_spec *spec)
{
    const known_mapper *known = mappers;
    while (known->spec != spec) {
        known = known->next;
    }
    return &known->source;
}
