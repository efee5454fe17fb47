#ifndef BM_SUGGESTION_H
#define BM_SUGGESTION_H

#include <stddef.h>

/* Finds the nearest of the names offered to a name that is unknown, if any is near. */
typedef struct bm_suggestion {
    const char *unknown;
    const char *prefix; /* shown before the name, or NULL */
    size_t distance;
    char text[80]; /* "; did you mean 'x'?", or empty */
} bm_suggestion;

void bm_offer(bm_suggestion *suggestion, const char *name);

#endif
