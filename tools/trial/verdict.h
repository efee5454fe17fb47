/* What a trial found, in words and as JSON. docs/json.md gives the fields. */
#ifndef VERDICT_H
#define VERDICT_H

#include "trace/playback.h"
#include "trial/trial.h"

/* `file` is the trace, or NULL for a live run. */
json_t *verdict_of(const trial *t, const char *file);
void print_verdict(const json_t *verdict);

/* Tries a trace that was made on A. NULL on bad input. */
json_t *try_trace(const char *file, const char *a, const char *b, playback_options options,
                  bankmap_error *error);

#endif
