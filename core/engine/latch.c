#include "engine/latch.h"

/* Returns whether any bit became defined or undefined. */
static bool carry_undefined(bankmap *mapper, uint64_t stores)
{
    const bm_registers before = mapper->registers;
    bm_inputs in = bm_inputs_of(mapper);
    in.registers = &before;
    while (stores != 0) {
        const bankmap_decoder *decoder = &mapper->spec->decoders[bm_take_lowest(&stores)];
        uint32_t *undefined = &mapper->registers.undefined[decoder->target];
        *undefined =
            (*undefined & ~decoder->value.driven) | bm_undefined_bits(&decoder->value, &in);
    }
    return memcmp(before.undefined, mapper->registers.undefined, sizeof before.undefined) != 0;
}

void bm_store_with_care(bankmap *mapper, uint64_t stores)
{
    uint32_t before[BM_SIGNALS];
    memcpy(before, mapper->registers.value, sizeof before);
    bool is_rare = (mapper->undefined != 0 && carry_undefined(mapper, stores)) ||
                   (stores & mapper->circuit.sticky) != 0;
    bm_reach reach = bm_latch_from(mapper, stores, before);
    if (mapper->hook) {
        uint32_t written = 0;
        while (stores != 0) {
            written |= 1U << mapper->circuit.latches[bm_take_lowest(&stores)].target;
        }
        const uint32_t changed =
            (written & mapper->hooked) != 0
                ? bm_call_write_hook(mapper->spec, mapper->hook, &mapper->registers, written)
                : 0;
        is_rare = is_rare || (changed != 0 && mapper->undefined != 0);
        reach |= bm_reach_of(mapper, changed | (written & mapper->gate_control));
    }
    if (is_rare) {
        bm_refresh(mapper);
    } else {
        bm_follow(mapper, 0, reach);
    }
}
