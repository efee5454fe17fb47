/* An access that passes through the hook. Where none does, these only pass it on. */
#ifndef BM_HOOKED_H
#define BM_HOOKED_H

#include "engine/follow.h"

typedef struct bm_passage {
    bankmap_access access; /* with a memory, the offset is inside it or in a ROM's gap */
    uint8_t lane;
    bool is_hooked;
    uint32_t registers[BANKMAP_MAX_REGISTERS];
} bm_passage;

/* Finds where the access lands. `firing` is its decoders. */
void bm_begin_passage(const bankmap *mapper, bm_passage *p, bankmap_cycle cycle, uint16_t address,
                      uint8_t value, uint64_t firing);
/* Returns the value, which the hook may change. */
uint8_t bm_end_passage(const bankmap *mapper, bm_passage *p, uint8_t value);
/* Keeps what the hook did to its registers. */
void bm_commit_passage(bankmap *mapper, const bm_passage *p);

#endif
