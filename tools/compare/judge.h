/* What an access meets on each mapper in one state, and how the two differ. */
#ifndef JUDGE_H
#define JUDGE_H

#include "compare/classes.h"

typedef struct site {
    bankmap_direction direction;
    uint32_t index; /* of its class */
    uint32_t first, last;
    uint8_t data;
    uint64_t decoders[SIDES];
    const bankmap_window *windows[SIDES][2]; /* by direction */
    uint32_t positions[SIDES][2];
} site;

typedef enum sight_kind {
    SEES_OPEN,
    SEES_GAP,
    SEES_REGISTER,
    SEES_DEVICE,
    SEES_IMAGE,
    SEES_RAM
} sight_kind;

typedef struct sight {
    sight_kind kind;
    uint8_t memory;
    bool past_end;   /* of the image */
    uint32_t value;  /* a byte, or an offset */
    uint32_t chosen; /* the offset before a gap is considered */
    uint32_t undefined;
} sight;

/* In the order in which they make the best example. */
typedef enum effect {
    OTHER_BANK,
    OTHER_KIND, /* of thing: RAM for ROM, say */
    UNDEFINED_ON_B,
    PAST_END,
    UNDEFINED_ON_A,
    ADDED, /* B answers where A does not */
    STORE_LOST,
    STORE_MOVED,
    STORE_ADDED,
    FLASH_ADDED,
    OTHER_CHIP,
    EFFECTS
} effect;

/* The image sizes at which a site has each effect. */
typedef struct judgement {
    size_set sizes[EFFECTS];
} judgement;

site site_of(const pair *p, const partition *sites, bankmap_direction direction, uint32_t index,
             uint8_t data);
sight look(const pair *p, side s, const site *at, const bm_registers *registers, size_t size);
/* Returns the work done, counted in register writes. */
uint32_t judge(const pair *p, const site *at, const bm_registers registers[SIDES], size_set sizes,
               judgement *out);

/* Software written for A cannot depend on these. */
static inline bool only_adds(effect e)
{
    return e == UNDEFINED_ON_A || e == ADDED || e == FLASH_ADDED;
}

#endif
