/* Paths as text. */
#include "hosted/file.h"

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
