/* What a description puts at a site, whatever the state. */
#ifndef SHAPE_H
#define SHAPE_H

#include "analysis/address_set.h"
#include "compare/judge.h"

typedef enum shape_kind {
    SHAPE_OPEN,
    SHAPE_REGISTER,
    SHAPE_DEVICE,
    SHAPE_WINDOW,
    SHAPE_MIRROR
} shape_kind;

typedef struct shape {
    uint32_t kind;
    uint32_t detail; /* the open bus's value, a window's bank size, or the distance to a mirror's
                        source */
} shape;

/* A register or device over the window counts only for an effect that it can have. */
shape shape_of(const pair *p, side s, const site *at, effect e);
/* "a mirror of 8000h-BFFFh" */
text shape_text(shape what, const address_set *where);

#endif
