/* B is incompatible with A if some arrangement of ROM banks or RAM in A's windows, mirrors aside,
 * can never be on both at once, using only writes that A decodes, at a size that both can hold. */
#ifndef ARRANGEMENT_H
#define ARRANGEMENT_H

#include "compare/pair.h"

typedef struct arrangement {
    text banks;         /* "bank 1 at 4000h-5FFFh", or "" if B has them all */
    uint32_t from_size; /* the smallest listed size that lacks one; 0 if the first does */
} arrangement;

/* `safe` only saves work. */
arrangement find_missing_arrangement(const pair *p, const inputs *safe);

#endif
