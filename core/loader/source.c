#include "loader/source.h"

#include "engine/bits.h"
#include "hosted/error.h"
#include "hosted/suggestion.h"

#include <stdlib.h>

const char *bankmap_builtin_name(size_t index)
{
    return index < bm_mappers.count ? bm_mappers.entries[index].name : NULL;
}

const bm_builtin *bm_find_builtin(const bm_catalog *catalog, const char *name)
{
    for (size_t i = 0; i < catalog->count; i++) {
        const bm_builtin *entry = &catalog->entries[i];
        if (bm_same_name(entry->name, name) ||
            (name[0] != '\0' && bm_same_name(entry->alias, name))) {
            return entry;
        }
    }
    return NULL;
}

static bool fail_as_unknown(const bm_catalog *catalog, const char *name, const char *path,
                            bankmap_origin from, bankmap_error *error)
{
    char with_extension[BM_PATH_SIZE + sizeof ".ini"];
    snprintf(with_extension, sizeof with_extension, "%s.ini", path);
    bm_suggestion nearest = {.unknown = name};
    for (size_t i = 0; i < catalog->count; i++) {
        bm_offer(&nearest, catalog->entries[i].name);
        bm_offer(&nearest, catalog->entries[i].alias);
    }
    if (!bm_is_missing(with_extension)) {
        snprintf(nearest.text, sizeof nearest.text, "; did you mean '%.40s.ini'?", name);
    }
    return bm_fail(error, BANKMAP_BAD_DESCRIPTION, from, "unknown %s '%.80s'%s", catalog->noun,
                   name, nearest.text);
}

bool bm_open_source(bm_source *source, const bm_catalog *catalog, const char *name,
                    bankmap_origin from, bankmap_error *error)
{
    source->allocated = NULL;
    const bm_builtin *builtin = bm_find_builtin(catalog, name);
    source->is_builtin = builtin != NULL;
    if (builtin) {
        snprintf(source->path, sizeof source->path, "%s.ini", builtin->name);
        source->text = builtin->text;
        source->size = builtin->size;
        return true;
    }
    if (!bm_path_beside(source->path, from.file ? from.file : "", name)) {
        return bm_fail(error, BANKMAP_FILE_ERROR, from, "the path is too long");
    }
    if (!strpbrk(name, "./\\") && bm_is_missing(source->path)) {
        return fail_as_unknown(catalog, name, source->path, from, error);
    }
    bm_bytes file;
    bankmap_error cause;
    if (!bm_read_file(source->path, BM_MAX_DESCRIPTION_SIZE, &file, &cause)) {
        return bm_fail(error, cause.status, from, "%s", cause.message);
    }
    source->text = source->allocated = file.bytes;
    source->size = file.size;
    return true;
}

void bm_close_source(bm_source *source)
{
    free(source->allocated);
    source->allocated = NULL;
}
