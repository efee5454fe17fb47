#ifndef FINDING_H
#define FINDING_H

#include "text/report.h"

static inline void add_finding(json_t *findings, const char *kind, bankmap_origin at,
                               const char *message, const char *advice)
{
    const text where = at.file ? text_of("%s:%u", at.file, at.line) : no_text;
    json_array_append_new(findings,
                          json_pack("{ss so ss ss}", "kind", kind, "where", string_of(where.s),
                                    "message", message, "advice", advice));
}

#endif
