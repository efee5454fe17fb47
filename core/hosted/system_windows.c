#include "hosted/system.h"

#include <errno.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

void bm_real_path(char out[BM_PATH_SIZE], const char *path)
{
    if (!_fullpath(out, path, BM_PATH_SIZE)) {
        snprintf(out, BM_PATH_SIZE, "%s", path);
    }
}

bool bm_file_size(FILE *file, uint64_t *size)
{
    const int64_t length = _filelengthi64(_fileno(file));
    *size = (uint64_t)length;
    return length >= 0;
}

/* A view cannot reach past the end of its file, so an image that needs padding is read instead. */
static const uint8_t *read_padded(FILE *file, size_t size, size_t padded_size)
{
    uint8_t *bytes = VirtualAlloc(NULL, padded_size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
    if (bytes && fread(bytes, 1, size, file) != size) {
        VirtualFree(bytes, 0, MEM_RELEASE);
        return NULL;
    }
    if (bytes) {
        memset(bytes + size, 0xFF, padded_size - size);
    }
    return bytes;
}

const uint8_t *bm_map(FILE *file, size_t size, size_t padded_size)
{
    errno = ENOMEM;
    if (size != padded_size) {
        return read_padded(file, size, padded_size);
    }
    HANDLE handle = (HANDLE)_get_osfhandle(_fileno(file));
    HANDLE mapping = CreateFileMappingA(handle, NULL, PAGE_READONLY, 0, 0, NULL);
    if (!mapping) {
        return NULL;
    }
    const uint8_t *bytes = MapViewOfFile(mapping, FILE_MAP_READ, 0, 0, size);
    CloseHandle(mapping);
    return bytes;
}

void bm_unmap(const uint8_t *bytes, size_t padded_size)
{
    (void)padded_size;
    if (!UnmapViewOfFile(bytes)) {
        VirtualFree((void *)(uintptr_t)bytes, 0, MEM_RELEASE);
    }
}

FILE *bm_create_beside(char created[BM_PATH_SIZE], const char *path)
{
    snprintf(created, BM_PATH_SIZE, "%.4000s.%lu.tmp", path, GetCurrentThreadId());
    return fopen(created, "wb");
}

bool bm_sync(FILE *file)
{
    return _commit(_fileno(file)) == 0;
}

bool bm_rename_over(const char *from, const char *to)
{
    errno = EACCES;
    return MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0;
}
