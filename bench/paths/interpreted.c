/* The description, read afresh on every access. */
#include "path.h"
#include "reference/interpreter.h"

#include <stdlib.h>

static void *open_interpreter(const workload *w)
{
    if (w->loop == BLOCKS || w->is_size_sweep || w->wakes_flash) {
        return NULL;
    }
    interpreter *it = must(malloc(sizeof *it));
    return must(interpreter_start(it, w->spec, w->image, w->image_size, 0) ? it : NULL);
}

static void close_interpreter(void *it)
{
    interpreter_stop(it);
    free(it);
}

static uint8_t read_memory(void *it, uint16_t address)
{
    return interpreter_read(it, BANKMAP_MEMORY_SPACE, BANKMAP_READ_CYCLE, address);
}

static void write_memory(void *it, uint16_t address, uint8_t value)
{
    interpreter_write(it, BANKMAP_MEMORY_SPACE, address, value);
}

static void write_port(void *it, uint16_t port, uint8_t value)
{
    interpreter_write(it, BANKMAP_PORT_SPACE, port, value);
}

static uint32_t run(void *it, const stream *s, loop kind)
{
    return run_loop(it, s, kind, read_memory, write_memory, write_port);
}

BENCH_PATH(interpreted, "plain interpreter", FOR_COMPARISON, open_interpreter, run,
           close_interpreter)
