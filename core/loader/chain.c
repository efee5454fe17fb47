#include "loader/chain.h"

#include "loader/ini_file.h"

#include <stdlib.h>
#include <string.h>

bool bm_scan_source(bm_scanner *scan, const bm_catalog *catalog, bm_source *source)
{
    char name[BM_MAX_LINE];
    char path[BM_PATH_SIZE];
    snprintf(name, sizeof name, "%s", scan->next);
    /* What looks like a comment is part of the name, if there is such a file. */
    if (strpbrk(name, ";#") &&
        (!bm_path_beside(path, scan->at.file, name) || bm_is_missing(path))) {
        char *end = name;
        while (*end != '\0' && *end != ';' && !(*end == '#' && bm_follows_blank(name, end))) {
            end++;
        }
        *end = '\0';
        bm_trim(name);
    }
    return bm_open_source(source, catalog, name, scan->at, scan->error);
}

static int deepest_first(const void *left, const void *right)
{
    const bm_section *a = left;
    const bm_section *b = right;
    if (a->depth != b->depth) {
        return a->depth > b->depth ? -1 : 1;
    }
    return (a->order > b->order) - (a->order < b->order);
}

/* Records who a file is, and fails if it has been read before. */
static bool visit(bm_document *document, const bm_source *source, const char **visited,
                  size_t depth, const bm_scanner *from)
{
    char real[BM_PATH_SIZE];
    if (depth == BM_MAX_FILES) {
        return bm_reject(from, "too many files extend each other: the limit is %d", BM_MAX_FILES);
    }
    real[0] = '\0'; /* built-in files are known to form no cycle */
    if (!source->is_builtin) {
        bm_real_path(real, source->path);
    }
    for (size_t i = 0; i < depth && real[0] != '\0'; i++) {
        if (visited[i] && strcmp(visited[i], real) == 0) {
            return bm_reject(from, "the files extend each other in a cycle, back to %s",
                             source->path);
        }
    }
    visited[depth] = bm_intern(document->pool, real, strlen(real));
    if (!source->is_builtin) {
        document->pool->files[document->pool->file_count++] = visited[depth];
    }
    return visited[depth] || bm_reject(from, BM_TOO_MUCH_TEXT);
}

static bool read_chain(bm_document *document, const bm_source *top, const bm_catalog *catalog)
{
    const char *visited[BM_MAX_FILES] = {0};
    bm_scanner extends = bm_scanner_of("", bm_in_file(top->path), document->error);
    bool done =
        visit(document, top, visited, 0, &extends) && bm_read_ini(document, top, 0, &extends);
    for (size_t depth = 1; done && extends.next; depth++) {
        bm_source base;
        done = bm_scan_source(&extends, catalog, &base) &&
               visit(document, &base, visited, depth, &extends) &&
               bm_read_ini(document, &base, depth, &extends);
        bm_close_source(&base);
    }
    return done;
}

bm_document *bm_read_document(const bm_source *source, const bm_catalog *catalog,
                              const bm_section_kind *kinds, bm_pool *pool, bankmap_error *error)
{
    bm_document *document = malloc(sizeof *document);
    if (!document) {
        bm_fail_status(error, BANKMAP_NO_MEMORY);
        return NULL;
    }
    memset(document, 0, offsetof(bm_document, sections));
    document->kinds = kinds;
    document->pool = pool;
    document->error = error;
    if (!read_chain(document, source, catalog)) {
        free(document);
        return NULL;
    }
    qsort(document->sections, document->section_count, sizeof(bm_section), deepest_first);
    return document;
}
