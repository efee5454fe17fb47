#include "loader/document.h"

#include "hosted/utf8.h"
#include "loader/ini_file.h"
#include "logic/bits.h"

#include <stdlib.h>

const char *bm_intern(bm_pool *pool, const char *text, size_t length)
{
    if (length >= sizeof pool->text - pool->used) {
        return NULL;
    }
    char *copy = memcpy(pool->text + pool->used, text, length);
    copy[length] = '\0';
    pool->used += length + 1;
    return copy;
}

bool bm_next_value(const bm_document *document, const bm_section *section, const char *key,
                   size_t *cursor, bm_scanner *scan)
{
    while (*cursor < document->setting_count) {
        const bm_setting *setting = &document->settings[(*cursor)++];
        if (setting->section_id == section->id && !setting->hidden &&
            strcmp(setting->key->name, key) == 0) {
            *scan = bm_scanner_of(setting->value, setting->at, document->error);
            scan->wiring = (setting->key->traits & BM_WIRING) != 0 ? setting->value : NULL;
            return true;
        }
    }
    return false;
}

bool bm_find_value(const bm_document *document, const bm_section *section, const char *key,
                   bm_scanner *scan)
{
    size_t cursor = 0;
    return bm_next_value(document, section, key, &cursor, scan);
}

bool bm_require_value(const bm_document *document, const bm_section *section, const char *key,
                      bm_scanner *scan)
{
    *scan = bm_scanner_of("", section->at, document->error);
    return bm_find_value(document, section, key, scan) ||
           bm_reject(scan, "[%s%s%s] needs '%s'", section->kind->name,
                     section->kind->is_named ? " " : "", section->name, key);
}

bool bm_read_choice(const bm_document *document, const bm_section *section, const char *key,
                    const char *const *words, size_t count, size_t *choice)
{
    bm_scanner scan;
    return !bm_find_value(document, section, key, &scan) ||
           (bm_scan_choice(&scan, words, count, choice) && bm_expect_end(&scan));
}

bool bm_read_flag(const bm_document *document, const bm_section *section, const char *key,
                  bool *flag)
{
    static const char *const answers[] = {"no", "yes"};
    size_t answer = *flag;
    const bool done = bm_read_choice(document, section, key, answers, BM_COUNT(answers), &answer);
    *flag = answer != 0;
    return done;
}

bool bm_scan_text(const bm_document *document, bm_scanner *scan, const char **text)
{
    if (!bm_is_utf8(scan->next)) {
        return bm_reject(scan, "the text is in an unknown encoding; save the file as UTF-8");
    }
    *text = bm_intern(document->pool, scan->next, strlen(scan->next));
    return *text || bm_reject(scan, BM_TOO_MUCH_TEXT);
}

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
