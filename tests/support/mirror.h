/* One step on the engine and on the interpreter, which must agree. */
#ifndef MIRROR_H
#define MIRROR_H

#include "engine/logic.h"
#include "reference/interpreter.h"
#include "trace/rig.h"

/* Returns what a read gave. */
static inline uint8_t interpret(interpreter *it, const step *s)
{
    const bankmap_space space = step_space(s->kind);
    if (s->kind == STEP_WRITE || s->kind == STEP_OUT) {
        interpreter_write(it, space, s->address, s->value);
    } else if (s->kind == STEP_RESET) {
        interpreter_reset(it);
    } else if (s->kind == STEP_FETCH) {
        return interpreter_read(it, space, BANKMAP_FETCH_CYCLE, s->address);
    }
    return step_reads(s) ? interpreter_read(it, space, BANKMAP_READ_CYCLE, s->address) : 0;
}

/* A peek never makes the store that a read would make first. */
static inline bool peek_foretells(const bankmap_spec *spec, const step *s)
{
    bool stores = false;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        stores = stores || (spec->decoders[i].action == BANKMAP_SET_ON_READ &&
                            bm_decodes(&spec->decoders[i], s->address, 1));
    }
    return s->kind == STEP_READ && !stores;
}

static inline bool registers_agree(const bankmap *mapper, const interpreter *it)
{
    bool agree = true;
    for (size_t i = 0; i < it->spec->register_count; i++) {
        agree = agree && bankmap_get_register(mapper, i) == it->registers[i];
    }
    return agree;
}

#endif
