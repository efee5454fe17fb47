/* A trace's text from a file, which may be packed, or from a pipe. */
#ifndef TRACE_FILE_H
#define TRACE_FILE_H

#include "trace/trace.h"

/* Reads the header. "-" is standard input. With `again`, what a pipe gives is kept for the next
 * call. Close the trace even if this fails. */
bool trace_open(trace *t, const char *path, bool again, bankmap_error *error);
void trace_close(trace *t);

#endif
