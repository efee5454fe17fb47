/* How registers change: at power-on, at reset, on a write, and through a hook. */
#include "engine/logic.h"

const bankmap_hook *bm_find_hook(const bankmap_hook *const *hooks, const char *name)
{
    while (hooks && *hooks && !bm_same_name((*hooks)->name, name)) {
        hooks++;
    }
    return hooks ? *hooks : NULL;
}

const bankmap_hook *bm_hook_of(const bankmap_spec *spec)
{
    if (spec->hook || !spec->hook_name) {
        return spec->hook;
    }
    return bm_find_hook(bm_builtin_hooks, spec->hook_name);
}

bool bm_hook_uses(const bankmap_spec *spec, size_t index)
{
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        if (spec->hook_registers[i] == index) {
            return true;
        }
    }
    return false;
}

bool bm_hook_computes(const bankmap_spec *spec, size_t index)
{
    const bankmap_hook *hook = bm_hook_uses(spec, index) ? bm_hook_of(spec) : NULL;
    return hook && (hook->write || bm_sees_accesses(hook));
}

void bm_give_to_hook(const bankmap_spec *spec, const bm_registers *regs, uint32_t *listed)
{
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        listed[i] = regs->value[spec->hook_registers[i]];
    }
}

uint32_t bm_take_from_hook(const bankmap_spec *spec, bm_registers *regs, const uint32_t *listed)
{
    uint32_t changed = 0;
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        const uint8_t index = spec->hook_registers[i];
        if (BANKMAP_LIKELY(listed[i] == regs->value[index])) {
            continue;
        }
        const uint32_t value = listed[i] & bm_ones(spec->registers[index].bits);
        if (value != regs->value[index]) {
            regs->value[index] = value;
            regs->undefined[index] = 0;
            changed |= UINT32_C(1) << index;
        }
    }
    return changed;
}

void bm_update_gate(const bankmap_spec *spec, bm_registers *regs)
{
    const bankmap_hook *hook = bm_hook_of(spec);
    if (hook && hook->gate) {
        regs->gate_closed = ~hook->gate(hook->context, regs->value[spec->hook_registers[0]]);
        for (size_t i = 1; i < spec->hook_register_count; i++) {
            regs->gated |= UINT32_C(1) << spec->hook_registers[i];
        }
    }
}

static void finish_reset(const bankmap_spec *spec, const bankmap_setup *setup, bm_registers *regs)
{
    const bankmap_hook *hook = bm_hook_of(spec);
    if (hook && hook->reset) {
        uint32_t listed[BANKMAP_MAX_REGISTERS] = {0};
        bm_give_to_hook(spec, regs, listed);
        hook->reset(hook->context, listed, setup->image, setup->image_size);
        bm_take_from_hook(spec, regs, listed);
    }
    bm_update_gate(spec, regs);
}

static uint32_t noise(uint32_t seed, uint32_t index)
{
    uint32_t x = (seed + index + 1) * 0x9E3779B1U + seed;
    x = (x ^ x >> 15) * 0x2C1B3C6DU;
    return x ^ x >> 13;
}

void bm_power_registers(const bankmap_spec *spec, const bankmap_setup *setup, bm_registers *regs)
{
    *regs = (bm_registers){0};
    for (uint32_t i = 0; i < spec->register_count; i++) {
        const bankmap_register *reg = &spec->registers[i];
        regs->value[i] = reg->power;
        if (reg->undefined_at_power) {
            regs->undefined[i] = bm_ones(reg->bits);
            regs->value[i] = setup->seed_is_value ? setup->seed : noise(setup->seed, i);
            regs->value[i] &= regs->undefined[i];
        }
    }
    finish_reset(spec, setup, regs);
}

bm_registers bm_registers_at_power(const bankmap_spec *spec)
{
    bm_registers regs;
    bm_power_registers(spec, &(bankmap_setup){0}, &regs);
    return regs;
}

void bm_reset_registers(const bankmap_spec *spec, const bankmap_setup *setup, bm_registers *regs)
{
    const bm_registers before = *regs;
    const bm_inputs in = {.registers = &before};
    for (size_t i = 0; i < spec->register_count; i++) {
        const bankmap_register *reg = &spec->registers[i];
        if (!reg->kept_on_reset) {
            regs->value[i] = reg->reset_value.field_count != 0 ? bm_evaluate(&reg->reset_value, &in)
                                                               : reg->reset;
            regs->undefined[i] = bm_undefined_bits(&reg->reset_value, &in);
        }
    }
    finish_reset(spec, setup, regs);
}

uint32_t bm_call_write_hook(const bankmap_spec *spec, const bankmap_hook *hook, bm_registers *regs,
                            uint32_t written)
{
    uint32_t changed = 0;
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        if ((written >> spec->hook_registers[i] & 1) != 0) {
            uint32_t listed[BANKMAP_MAX_REGISTERS] = {0};
            bm_give_to_hook(spec, regs, listed);
            hook->write(hook->context, listed, i, spec->hook_register_count);
            changed |= bm_take_from_hook(spec, regs, listed);
        }
    }
    return changed;
}
