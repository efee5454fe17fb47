/* Divides the addresses and ports into classes that both mappers treat alike in every state. */
#ifndef CLASSES_H
#define CLASSES_H

#include "compare/pair.h"
#include "compare/table.h"

typedef struct class_key {
    uint64_t decoders[SIDES];
    uint32_t lines; /* the address bits that those decoders read */
    uint32_t piece; /* of a site: a range in which offsets follow addresses */
    uint32_t space;
    uint32_t decoded; /* of a trigger: the sides that have any decoder here */
} class_key;

typedef struct address_class {
    class_key key;
    uint32_t first, last; /* locations */
    uint32_t data_bits;   /* that the decoders read */
} address_class;

typedef struct partition {
    table classes;
    uint32_t *class_of; /* by location; TABLE_MISSING where nothing can happen */
} partition;

/* Sites are where reads, or writes to memory, are compared. */
partition find_sites(const pair *p, bankmap_direction direction);
/* Triggers are where writes reach one of the given decoders. */
partition find_triggers(const pair *p, const uint64_t decoders[SIDES]);
void partition_free(partition *part);

static inline const address_class *class_at(const partition *part, uint32_t index)
{
    return table_at(&part->classes, index);
}

#endif
