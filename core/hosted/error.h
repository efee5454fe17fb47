#ifndef BM_ERROR_H
#define BM_ERROR_H

#include <bankmap/bankmap.h>

#include <stdarg.h>

#if defined(__MINGW32__)
#define BM_PRINTF(format_at, first_at) __attribute__((format(gnu_printf, format_at, first_at)))
#elif defined(__GNUC__)
#define BM_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#else
#define BM_PRINTF(format_at, first_at)
#endif

/* Writes "file:line: message", leaving out what the origin lacks. Always returns false. */
bool bm_fail(bankmap_error *error, bankmap_status status, bankmap_origin at, const char *format,
             ...) BM_PRINTF(4, 5);
bool bm_vfail(bankmap_error *error, bankmap_status status, bankmap_origin at, const char *format,
              va_list arguments) BM_PRINTF(4, 0);
/* Fails with a status's own text. */
bool bm_fail_status(bankmap_error *error, bankmap_status status);

static inline bankmap_origin bm_in_file(const char *path)
{
    return (bankmap_origin){path, 0};
}

#endif
