/* What kind of thing a mapper has at an address, as a person would name it. */
#ifndef SHAPE_H
#define SHAPE_H

#include "model/sight.h"

typedef enum shape_kind {
    SHAPE_OPEN,
    SHAPE_REGISTER,
    SHAPE_DEVICE,
    SHAPE_WINDOW,
    SHAPE_MIRROR
} shape_kind;

typedef struct shape {
    shape_kind kind;
    uint32_t
        detail; /* the open bus's byte, a window's bank size, or the way to a mirror's source */
} shape;

shape shape_of(const bankmap_spec *spec, spot at);
text shape_text(shape what, const address_set *where);

#endif
