/* The image sizes that stand for all.
 *
 * Between two powers of two, or a power and a mapper's own limit, the size only decides whether an
 * offset is inside the image. Two mappers that differ there also do at one end of that stretch, so
 * only the ends are listed. Where banks count from the end, or wrap by AND, every size is. */
#ifndef SIZES_H
#define SIZES_H

#include "model/variables.h"

enum { SIZE_STEP = 8 << 10, MOST_IRREGULAR_SIZES = 1024 };

typedef struct size_list {
    uint32_t at[MOST_IRREGULAR_SIZES + 64]; /* ascending */
    size_t count;
    bool is_partial; /* there were too many irregular ones */
} size_list;

/* The largest size that the mapper can address, in whole steps. */
uint32_t largest_size(const bankmap_spec *spec);
/* Up to the larger capacity, or just `only` if that is not 0. */
void list_sizes(size_list *list, const bankmap_spec *const specs[SIDES], uint32_t only);

#endif
