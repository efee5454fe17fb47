/* Does software written for A run on B?
 *
 *   pair       the two descriptions, and the image sizes to try
 *   classes    addresses that both treat alike, so that one stands for all
 *   search     walks the register states that writes reach; `judge` compares what each shows
 *   findings   merges the suspects into ranges
 *   trial      proves each on the real engine, as a trace
 *   report     puts them into words
 */
#ifndef COMPARE_H
#define COMPARE_H

#include "common/playback.h"
#include "common/report.h"

/* With `size` 0, over image sizes up to the larger capacity. docs/formats.md gives the fields. */
json_t *compare_specs(const bankmap_spec *a, const bankmap_spec *b, uint32_t size);

/* Runs a trace on both, and reports the first read that differs. NULL on bad input. */
json_t *compare_on_trace(const char *file, const char *a, const char *b, playback_options options,
                         bankmap_error *error);

#endif
