#include "bursts.h"

#include "engine/logic.h"

enum { LONGEST = 16, TRIES_PER_LENGTH = 24 };

bool write_rule(const bankmap_spec *spec, size_t n, bus_access *write)
{
    const bankmap_decoder *rules[BANKMAP_MAX_DECODERS];
    size_t count = 0;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        rules[count] = &spec->decoders[i];
        count += spec->decoders[i].action == BANKMAP_SET;
    }
    if (count != 0) {
        const bankmap_decoder *rule = rules[n % count];
        *write = (bus_access){.address = bm_usual_address(rule),
                              .kind = rule->space == BANKMAP_PORT_SPACE ? STEP_OUT : STEP_WRITE};
    }
    return count != 0;
}

static uint64_t map_of(const bankmap *mapper)
{
    const bankmap_spec *spec = bankmap_spec_of(mapper);
    uint64_t map = 0;
    for (size_t i = 0; i < spec->window_count; i++) {
        const bankmap_location at =
            bankmap_locate(mapper, BANKMAP_READ, spec->windows[i].places[0].start);
        map = (map * 257 + at.memory) * 65599 + at.offset;
    }
    return map;
}

/* Small values are favoured, since high bits tend to be commands. */
static void try_burst(bankmap *mapper, size_t seed, bus_access *burst, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        const uint32_t dice = scramble(seed * LONGEST + i);
        write_rule(bankmap_spec_of(mapper), dice >> 8, &burst[i]);
        burst[i].value = (uint8_t)(dice & 0xFFU >> seed % 8);
        (burst[i].kind == STEP_OUT ? bankmap_out : bankmap_trap_write)(mapper, burst[i].address,
                                                                       burst[i].value);
    }
}

void add_burst(bankmap *mapper, stream *to)
{
    const size_t register_count = bankmap_spec_of(mapper)->register_count;
    const uint64_t before = map_of(mapper);
    uint32_t registers[BANKMAP_MAX_REGISTERS];
    bus_access burst[LONGEST] = {0};
    size_t length = 0;
    for (size_t i = 0; i < register_count; i++) {
        registers[i] = bankmap_get_register(mapper, i);
    }
    for (size_t tries = 0; tries <= (size_t)LONGEST * TRIES_PER_LENGTH && map_of(mapper) == before;
         tries++) {
        for (size_t i = 0; i < register_count; i++) {
            bankmap_set_register(mapper, i, registers[i]);
        }
        length = tries / TRIES_PER_LENGTH % LONGEST + 1;
        try_burst(mapper, to->count * 1021 + tries, burst, length);
    }
    for (size_t i = 0; i < length; i++) {
        add_access(to, (step_kind)burst[i].kind, burst[i].address, burst[i].value);
    }
}
