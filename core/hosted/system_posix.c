#include "hosted/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

void bm_real_path(char out[BM_PATH_SIZE], const char *path)
{
    char *real = realpath(path, NULL);
    snprintf(out, BM_PATH_SIZE, "%s", real ? real : path);
    free(real);
}

bool bm_file_size(FILE *file, uint64_t *size)
{
    struct stat status;
    if (fstat(fileno(file), &status) != 0) {
        return false;
    }
    if (!S_ISREG(status.st_mode)) {
        errno = ESPIPE;
        return false;
    }
    *size = (uint64_t)status.st_size;
    return true;
}

/* The file is laid over anonymous pages, so that only the page with the padding is copied. */
const uint8_t *bm_map(FILE *file, size_t size, size_t padded_size)
{
    const size_t tail = size - size % (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *bytes = mmap(NULL, padded_size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (bytes == MAP_FAILED) {
        return NULL;
    }
    if (mmap(bytes, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, fileno(file), 0) == MAP_FAILED ||
        mprotect(bytes + tail, padded_size - tail, PROT_READ | PROT_WRITE) != 0) {
        munmap(bytes, padded_size);
        return NULL;
    }
    memset(bytes + size, 0xFF, padded_size - size);
    return bytes;
}

void bm_unmap(const uint8_t *bytes, size_t padded_size)
{
    munmap((void *)(uintptr_t)bytes, padded_size);
}

FILE *bm_create_beside(char created[BM_PATH_SIZE], const char *path)
{
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) { /* a device must not be replaced by a file */
        errno = S_ISDIR(old.st_mode) ? EISDIR : EINVAL;
        return NULL;
    }
    for (int attempt = 0; attempt < 100; attempt++) {
        snprintf(created, BM_PATH_SIZE, "%.4000s.%ld-%d.tmp", path, (long)getpid(), attempt);
        FILE *file = fopen(created, "wbx");
        if (file && exists) {
            fchmod(fileno(file), old.st_mode & 0777);
        }
        if (file || errno != EEXIST) {
            return file;
        }
    }
    return NULL;
}

bool bm_sync(FILE *file)
{
    return fsync(fileno(file)) == 0;
}

bool bm_rename_over(const char *from, const char *to)
{
    char folder[BM_PATH_SIZE];
    if (!bm_path_beside(folder, to, ".") || rename(from, to) != 0) {
        return false;
    }
    const int descriptor = open(folder, O_RDONLY);
    /* Some file systems cannot sync a folder, and say so with EINVAL. */
    const bool synced = descriptor < 0 || fsync(descriptor) == 0 || errno == EINVAL;
    if (descriptor >= 0) {
        close(descriptor);
    }
    return synced;
}
