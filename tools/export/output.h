/* What the exporters share: indented lines, tests, safe identifiers and safe comments. */
#ifndef EXPORT_OUTPUT_H
#define EXPORT_OUTPUT_H

#include "loader/source.h"
#include "text/text.h"

void line(size_t depth, const char *format, ...) BM_PRINTF(2, 3);
void blank_line(void);

typedef struct identifier {
    char s[64];
} identifier;

typedef struct name_pool {
    const char *reserved; /* with a space on both sides of each */
    identifier taken[160];
    size_t count;
} name_pool;

/* As near to `wanted` and `suffix` as is valid, not reserved and not taken. */
identifier take_name(name_pool *pool, const char *wanted, const char *suffix);

/* Two tests, either of which may be empty, as one. */
text both(text a, text b);
/* Whether `address` is a decoder's; empty if it always is. `hex` starts a number: "0x", "16'h". */
text address_test(const bankmap_decoder *d, const char *hex);

/* Users' text, with nothing that could end a comment, start another, or join two lines. */
text harmless(const char *words);
/* The description's own text, with `lead` before each line. */
void quote_source(const bm_source *source, const char *lead);

#endif
