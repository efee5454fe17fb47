#include "hosted/error.h"

#include "engine/bits.h"
#include "hosted/utf8.h"

#include <stdio.h>

bool bm_vfail(bankmap_error *error, bankmap_status status, bankmap_origin at, const char *format,
              va_list arguments)
{
    if (!error) {
        return false;
    }
    error->status = status;
    error->message[0] = '\0';
    if (at.file && at.line != 0) {
        snprintf(error->message, sizeof error->message, "%.600s:%lu: ", at.file,
                 (unsigned long)at.line);
    } else if (at.file) {
        snprintf(error->message, sizeof error->message, "%.600s: ", at.file);
    }
    const size_t used = strlen(error->message);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
    bm_make_printable(error->message);
    return false;
}

bool bm_fail(bankmap_error *error, bankmap_status status, bankmap_origin at, const char *format,
             ...)
{
    va_list arguments;
    va_start(arguments, format);
    bm_vfail(error, status, at, format, arguments);
    va_end(arguments);
    return false;
}

bool bm_fail_status(bankmap_error *error, bankmap_status status)
{
    return bm_fail(error, status, bm_in_file(NULL), "%s", bankmap_status_text(status));
}
