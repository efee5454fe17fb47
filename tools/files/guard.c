#include "files/guard.h"

#include "hosted/file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* A file is known by its inode, and an output that is not made yet by its real path. */
typedef struct known_file {
    struct known_file *next;
    struct stat status;
    const char *role; /* NULL for an input */
    char real_path[];
} known_file;

static known_file *files;

static void add_file(const struct stat *status, const char *role, const char *real_path)
{
    known_file *file = must(malloc(sizeof *file + strlen(real_path) + 1));
    *file = (known_file){files, *status, role};
    memcpy(file->real_path, real_path, strlen(real_path) + 1);
    files = file;
}

void note_input(FILE *file)
{
    struct stat status;
    if (fstat(fileno(file), &status) == 0) {
        add_file(&status, NULL, "");
    }
}

void note_input_at(const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0) {
        add_file(&status, NULL, "");
    }
}

bool claim_output(const char *path, const char *role, bankmap_error *error)
{
    char real_path[BM_PATH_SIZE];
    struct stat status = {0};
    const bool exists = path && stat(path, &status) == 0;
    if (!path || (exists && !S_ISREG(status.st_mode))) {
        return true; /* a terminal or a pipe holds nothing to lose */
    }
    bm_real_path(real_path, path);
    for (const known_file *file = files; file; file = file->next) {
        const bool is_same = (exists && file->status.st_dev == status.st_dev &&
                              file->status.st_ino == status.st_ino) ||
                             strcmp(file->real_path, real_path) == 0;
        if (is_same && !file->role) {
            return bm_fail(error, BANKMAP_BAD_ARGUMENT, bm_in_file(path),
                           "is an input of this run; write to another file");
        }
        if (is_same && strcmp(file->role, role) != 0) {
            return bm_fail(error, BANKMAP_BAD_ARGUMENT, bm_in_file(path),
                           "is the file for %s already; give %s another", file->role, role);
        }
    }
    add_file(&status, role, real_path);
    return true;
}

FILE *open_output(const char *path, const char *role, bankmap_error *error)
{
    if (!claim_output(path, role, error) ||
        (bm_look_at(path).kind != BM_SPECIAL && !bm_may_replace(path, error))) {
        return NULL;
    }
    FILE *file = fopen(path, "w");
    if (!file) {
        bm_fail_file(error, path, "write");
    }
    return file;
}

bool close_output(FILE *file, const char *path, bankmap_error *error)
{
    const bool written = !ferror(file);
    return (fclose(file) == 0 && written) || bm_fail_file(error, path, "write");
}
