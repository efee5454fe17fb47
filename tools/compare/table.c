#include "compare/table.h"

#include "common/text.h"

#include <stdlib.h>
#include <string.h>

static uint32_t *slot_for(const table *t, const void *key)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < t->key_size; i += sizeof(uint32_t)) {
        uint32_t word = 0;
        memcpy(&word, (const uint8_t *)key + i, sizeof word);
        hash = ((hash ^ hash >> 29) + word) * UINT64_C(0x9E3779B97F4A7C15);
    }
    for (uint32_t at = (uint32_t)(hash >> 32);; at++) {
        uint32_t *slot = &t->slots[at & (t->slot_count - 1)];
        if (*slot == TABLE_MISSING || memcmp(table_at(t, *slot), key, t->key_size) == 0) {
            return slot;
        }
    }
}

static void grow(table *t)
{
    free(t->slots);
    t->slot_count = t->slot_count == 0 ? 64 : 2 * t->slot_count;
    t->slots = must(malloc(t->slot_count * sizeof *t->slots));
    t->items = must(realloc(t->items, t->slot_count / 2 * t->item_size));
    memset(t->slots, 0xFF, t->slot_count * sizeof *t->slots);
    for (uint32_t i = 0; i < t->count; i++) {
        *slot_for(t, table_at(t, i)) = i;
    }
}

uint32_t table_find(const table *t, const void *key)
{
    return t->count == 0 ? TABLE_MISSING : *slot_for(t, key);
}

uint32_t table_add(table *t, const void *key)
{
    if (t->count == t->slot_count / 2) {
        grow(t);
    }
    uint32_t *slot = slot_for(t, key);
    if (*slot == TABLE_MISSING) {
        *slot = t->count++;
        memcpy(memset(table_at(t, *slot), 0, t->item_size), key, t->key_size);
    }
    return *slot;
}

void table_free(table *t)
{
    free(t->slots);
    free(t->items);
    *t = (table){.key_size = t->key_size, .item_size = t->item_size};
}
