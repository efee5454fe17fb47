/* Any bytes as bus traffic on any mapper: a byte that picks it, then four bytes to a step. The
 * engine must equal the interpreter until a flash chip takes a command, and a peek must foretell a
 * read. */
#include "engine/instance.h"
#include "fuzz.h"
#include "reference/interpreter.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const step_kind kinds[] = {STEP_READ, STEP_WRITE, STEP_WRITE, STEP_WRITE,
                                      STEP_IN,   STEP_OUT,   STEP_WAIT,  STEP_RESET};
    const bankmap_spec *spec = fuzz_spec(size != 0 ? data[0] : 0);
    bool is_plain = true;
    rig r;
    interpreter slow;
    start_rig(&r, spec);
    require(interpreter_start(&slow, spec, r.mapper->setup.image, FUZZ_IMAGE_SIZE, 0));
    for (const uint8_t *at = data + (size != 0); (size_t)(at - data) + 4 <= size; at += 4) {
        const step s = {.kind = kinds[at[0] % 8],
                        .address = (uint16_t)(at[1] << 8 | at[2]),
                        .value = at[3],
                        .nanoseconds = UINT64_C(1) << at[3] % 36};
        const bankmap_space space =
            s.kind == STEP_IN || s.kind == STEP_OUT ? BANKMAP_PORT_SPACE : BANKMAP_MEMORY_SPACE;
        const uint8_t foretold = bankmap_peek(r.mapper, s.address);
        const uint8_t value = rig_step(&r, &s);
        is_plain = is_plain && bm_flash_at_rest(&r.mapper->flash.state);
        require(s.kind != STEP_READ || value == foretold);
        if (step_reads(&s)) {
            require(!is_plain || value == interpreter_read(&slow, space, s.address));
        } else if (s.kind == STEP_RESET) {
            interpreter_reset(&slow);
        } else if (s.kind != STEP_WAIT) {
            interpreter_write(&slow, space, s.address, s.value);
        }
    }
    interpreter_stop(&slow);
    rig_stop(&r);
    return 0;
}
