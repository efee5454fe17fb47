#include "hosted/file.h"

#include "engine/bits.h"
#include "hosted/error.h"
#include "hosted/system.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

bool bm_fail_file(bankmap_error *error, const char *path, const char *action)
{
    return bm_fail(error, BANKMAP_FILE_ERROR, bm_in_file(path), "cannot %s: %s", action,
                   strerror(errno));
}

bool bm_is_missing(const char *path)
{
    struct stat status;
    return stat(path, &status) != 0 && errno == ENOENT;
}

FILE *bm_open_for_reading(const char *path, bankmap_error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        bm_fail(error, BANKMAP_FILE_ERROR, bm_in_file(path), "is a directory, not a file");
        return NULL;
    }
    FILE *file = fopen(path, "rb");
    if (!file) {
        bm_fail_file(error, path, "open");
    }
    return file;
}

static bool read_all(FILE *file, const char *path, size_t limit, bm_bytes *out,
                     bankmap_error *error)
{
    for (size_t capacity = 4096;; capacity *= 2) {
        uint8_t *grown = realloc(out->bytes, capacity);
        if (!grown) {
            return bm_fail_status(error, BANKMAP_NO_MEMORY);
        }
        out->bytes = grown;
        out->size += fread(grown + out->size, 1, capacity - out->size, file);
        if (out->size > limit) {
            return bm_fail(error, BANKMAP_FILE_ERROR, bm_in_file(path),
                           "is too large: the limit is %zu KB", limit / 1024);
        }
        if (out->size < capacity) {
            return !ferror(file) || bm_fail_file(error, path, "read");
        }
    }
}

bool bm_read_file(const char *path, size_t limit, bm_bytes *out, bankmap_error *error)
{
    *out = (bm_bytes){0};
    FILE *file = bm_open_for_reading(path, error);
    if (!file) {
        return false;
    }
    const bool done = read_all(file, path, limit, out, error);
    fclose(file);
    if (!done) {
        free(out->bytes);
        *out = (bm_bytes){0};
    }
    return done;
}

bool bm_replace_file(const char *path, const void *bytes, size_t size, bankmap_error *error)
{
    char real[BM_PATH_SIZE];
    char temporary[BM_PATH_SIZE];
    bm_real_path(real, path);
    FILE *file = bm_create_beside(temporary, real);
    if (!file) {
        return bm_fail_file(error, path, "write");
    }
    bool done = (fwrite(bytes, 1, size, file) == size && fflush(file) == 0 && bm_sync(file)) ||
                bm_fail_file(error, path, "write");
    if (fclose(file) != 0 && done) {
        done = bm_fail_file(error, path, "write");
    }
    done = done && (bm_rename_over(temporary, real) || bm_fail_file(error, path, "replace"));
    if (!done) {
        remove(temporary);
    }
    return done;
}

const char *bm_base_name(const char *path)
{
    const char *base = path;
    for (const char *c = path; *c != '\0'; c++) {
#ifdef _WIN32
        base = *c == '\\' || *c == ':' ? c + 1 : base;
#endif
        base = *c == '/' ? c + 1 : base;
    }
    return base;
}

bool bm_path_beside(char out[BM_PATH_SIZE], const char *from, const char *name)
{
    bool absolute = name[0] == '/';
#ifdef _WIN32
    absolute = absolute || name[0] == '\\' || (name[0] != '\0' && name[1] == ':');
#endif
    const int folder = absolute ? 0 : (int)(bm_base_name(from) - from);
    return snprintf(out, BM_PATH_SIZE, "%.*s%s", folder, from, name) < BM_PATH_SIZE;
}
