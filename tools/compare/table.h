/* A hash table that numbers its items in the order they came. An item starts with its key. */
#ifndef TABLE_H
#define TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TABLE_MISSING UINT32_MAX

/* Set the two sizes and zero the rest. A key is whole 32-bit words, with no padding. */
typedef struct table {
    size_t key_size, item_size;
    uint32_t count, slot_count;
    uint32_t *slots;
    uint8_t *items;
} table;

uint32_t table_find(const table *t, const void *key);
/* Finds the key, or adds an item that is zero after it. Adding moves the items. */
uint32_t table_add(table *t, const void *key);
void table_free(table *t);

static inline void *table_at(const table *t, uint32_t index)
{
    return t->items + index * t->item_size;
}

#endif
