/* What a mapper offers and what it costs, as the rows of the comparison table. */
#ifndef FACTS_H
#define FACTS_H

#include "text/report.h"

typedef struct fact_row {
    const char *key, *label;
} fact_row;

/* Ends with a NULL key. A mapper leaves out the rows that do not apply to it. */
extern const fact_row fact_rows[];

/* {key: {"text": ..., and the figures behind it}} */
json_t *facts_of(const bankmap_spec *spec);
/* A row's text in a mapper's profile, or "". */
const char *fact_text(const json_t *profile, const fact_row *row);
bool is_msx(const bankmap_spec *spec);

#endif
