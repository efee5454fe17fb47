#include "engine/hooked.h"

void bm_begin_passage(const bankmap *mapper, bm_passage *p, bankmap_cycle cycle, uint16_t address,
                      uint8_t value, uint64_t firing)
{
    const bm_target target =
        bm_resolve(mapper, cycle == BANKMAP_WRITE_CYCLE ? BANKMAP_WRITE : BANKMAP_READ, address);
    const uint8_t memory = target.rule ? target.rule->memory : BANKMAP_NONE;
    bankmap_access *access = &p->access;
    *access = (bankmap_access){cycle, address, memory, target.rule ? target.offset : 0, value};
    p->lane = target.lane;
    p->is_hooked = (firing & mapper->circuit.hooks) != 0 && mapper->hook;
    if (!p->is_hooked) {
        return;
    }
    bm_give_to_hook(mapper->spec, &mapper->registers, p->registers);
    if (mapper->hook->before_access) {
        mapper->hook->before_access(mapper->hook->context, p->registers, access);
    }
    const bm_geometry *geometry = access->memory < mapper->spec->memory_count
                                      ? &mapper->memories[access->memory].geometry
                                      : NULL;
    if (!geometry || (access->offset >= geometry->size && !bm_gaps_read_ff(geometry))) {
        access->memory = BANKMAP_NONE;
    }
}

uint8_t bm_end_passage(const bankmap *mapper, bm_passage *p, uint8_t value)
{
    p->access.value = value;
    if (p->is_hooked && mapper->hook->after_access) {
        mapper->hook->after_access(mapper->hook->context, p->registers, &p->access);
    }
    return p->access.value;
}

void bm_commit_passage(bankmap *mapper, const bm_passage *p)
{
    const uint32_t changed =
        p->is_hooked ? bm_take_from_hook(mapper->spec, &mapper->registers, p->registers) : 0;
    if (changed != 0 && mapper->undefined != 0) {
        bm_refresh(mapper);
    } else if (changed != 0) {
        bm_follow(mapper, 0, bm_reach_of(mapper, changed));
    }
}
