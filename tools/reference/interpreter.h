/* A plain, slow reading of a spec, bit by bit, that shares no code with the engine. The tests hold
 * the engine equal to it, and the benchmark shows what compiling saves. Flash is only read. */
#ifndef INTERPRETER_H
#define INTERPRETER_H

#include <bankmap/bankmap.h>

typedef struct interpreter {
    const bankmap_spec *spec;
    const uint8_t *image;
    size_t image_size;
    uint32_t registers[BANKMAP_MAX_REGISTERS];
    uint8_t *ram[BANKMAP_MAX_MEMORIES];
} interpreter;

/* Undefined registers start as `undefined`. False if memory runs out. */
bool interpreter_start(interpreter *it, const bankmap_spec *spec, const uint8_t *image,
                       size_t image_size, uint32_t undefined);
void interpreter_stop(interpreter *it);
void interpreter_reset(interpreter *it);
uint8_t interpreter_read(interpreter *it, bankmap_space space, bankmap_cycle cycle,
                         uint16_t address);
void interpreter_write(interpreter *it, bankmap_space space, uint16_t address, uint8_t data);

#endif
