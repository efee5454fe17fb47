/* Any bytes as bus traffic on any mapper: a byte that picks it, then four bytes to a step. The
 * engine must equal the interpreter until a flash chip takes a command, and a peek must foretell a
 * read. */
#include "engine/instance.h"
#include "fuzz.h"
#include "support/mirror.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const step_kind kinds[] = {STEP_READ, STEP_FETCH, STEP_WRITE, STEP_WRITE,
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
        const uint8_t foretold = bankmap_peek(r.mapper, s.address);
        const uint8_t value = rig_step(&r, &s);
        is_plain = is_plain && bm_flash_at_rest(&r.mapper->flash.state);
        require(!peek_foretells(spec, &s) || value == foretold);
        const uint8_t expected = interpret(&slow, &s);
        require(!is_plain || !(step_reads(&s) || s.kind == STEP_FETCH) || value == expected);
    }
    interpreter_stop(&slow);
    rig_stop(&r);
    return 0;
}
