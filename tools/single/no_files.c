/* What the loader asks of files, under BANKMAP_NO_FILES: there are none. */
#include "hosted/error.h"
#include "hosted/file.h"

bool bm_is_missing(const char *path)
{
    (void)path;
    return true;
}

void bm_real_path(char out[BM_PATH_SIZE], const char *path)
{
    snprintf(out, BM_PATH_SIZE, "%s", path);
}

bool bm_read_file(const char *path, size_t limit, bm_bytes *out, bankmap_error *error)
{
    (void)limit;
    (void)out;
    return bm_fail(error, BANKMAP_FILE_ERROR, bm_in_file(path), "this build has BANKMAP_NO_FILES");
}
