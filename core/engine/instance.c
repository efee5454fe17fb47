/* The life of an instance, and looking inside it. */
#include "engine/instance.h"

_Static_assert(sizeof(bankmap) <= BANKMAP_INSTANCE_SIZE, "an instance must fit its stated size");

static bankmap_status check_setup(const bankmap_spec *spec, const bankmap_setup *setup)
{
    if (!spec || !setup) {
        return BANKMAP_BAD_ARGUMENT;
    }
    if (spec->hook_name && !bm_hook_of(spec)) {
        return BANKMAP_BAD_DESCRIPTION;
    }
    const bool needs_image = bm_find_memory(spec, BANKMAP_ROM) != BANKMAP_NONE;
    if (setup->image_size > BANKMAP_MAX_IMAGE_SIZE ||
        (setup->image_size == 0 ? needs_image : !setup->image)) {
        return BANKMAP_BAD_IMAGE;
    }
    for (size_t i = 0; i < spec->memory_count; i++) {
        if (spec->memories[i].type != BANKMAP_ROM && !setup->memories[i]) {
            return BANKMAP_BAD_ARGUMENT;
        }
    }
    return BANKMAP_OK;
}

bankmap_status bankmap_init(bankmap **mapper, void *storage, size_t storage_size,
                            const bankmap_spec *spec, const bankmap_setup *setup)
{
    *mapper = NULL;
    const bankmap_status status = check_setup(spec, setup);
    if (status != BANKMAP_OK || storage_size < sizeof(bankmap)) {
        return status != BANKMAP_OK ? status : BANKMAP_BUFFER_TOO_SMALL;
    }
    bankmap *made = memset(storage, 0, sizeof *made);
    made->spec = spec;
    made->setup = *setup;
    made->image_lines = bm_lines_for((uint32_t)setup->image_size);
    made->flash_memory = bm_find_memory(spec, BANKMAP_FLASH);
    made->flash.timing = BANKMAP_INSTANT;
    for (size_t i = 0; i < spec->memory_count; i++) {
        bm_memory *memory = &made->memories[i];
        *memory = bm_memory_of(spec, i, setup);
        if (spec->memories[i].type == BANKMAP_FLASH) {
            made->flash.array.chip = spec->chip;
            made->flash.array.memory = memory;
            made->flash.wiring = &spec->memories[i];
        }
        if (spec->memories[i].type == BANKMAP_BATTERY) {
            bm_own_cells(memory);
        }
    }
    bm_compile(made);
    bankmap_power_cycle(made);
    *mapper = made;
    return BANKMAP_OK;
}

void bankmap_reset(bankmap *mapper)
{
    bm_reset_flash(mapper);
    bm_reset_registers(mapper->spec, &mapper->setup, &mapper->registers);
    bm_refresh(mapper, BM_ALL_PAGES);
}

void bankmap_power_cycle(bankmap *mapper)
{
    for (size_t i = 0; i < mapper->spec->memory_count; i++) {
        if (mapper->spec->memories[i].type == BANKMAP_RAM) {
            bm_show_image(&mapper->memories[i]);
            bm_own_cells(&mapper->memories[i]);
        }
    }
    mapper->warned_windows = 0;
    bm_reset_flash(mapper);
    bm_power_registers(mapper->spec, &mapper->setup, &mapper->registers);
    bm_refresh(mapper, BM_ALL_PAGES);
}

void bm_set_registers(bankmap *mapper, const bm_registers *registers)
{
    const bm_registers *old = &mapper->registers;
    uint32_t pages = old->gate_closed != registers->gate_closed ? BM_ALL_PAGES : 0;
    bool changed = false;
    for (size_t i = 0; i < mapper->spec->register_count; i++) {
        if (old->value[i] != registers->value[i] || old->undefined[i] != registers->undefined[i]) {
            pages |= mapper->pages_of[i];
            changed = true;
        }
    }
    if (changed) {
        mapper->registers = *registers;
        bm_refresh(mapper, pages);
    }
}

const bankmap_spec *bankmap_spec_of(const bankmap *mapper)
{
    return mapper ? mapper->spec : NULL;
}

size_t bankmap_find_register(const bankmap_spec *spec, const char *name)
{
    for (size_t i = 0; spec && i < spec->register_count; i++) {
        if (bm_same_name(spec->registers[i].name, name)) {
            return i;
        }
    }
    return BANKMAP_NONE;
}

uint32_t bankmap_get_register(const bankmap *mapper, size_t index)
{
    return index < mapper->spec->register_count ? mapper->registers.value[index] : 0;
}

void bankmap_set_register(bankmap *mapper, size_t index, uint32_t value)
{
    if (index < mapper->spec->register_count) {
        bm_registers registers = mapper->registers;
        registers.value[index] = value & bm_ones(mapper->spec->registers[index].bits);
        registers.undefined[index] = 0;
        bm_update_gate(mapper->spec, &registers);
        bm_set_registers(mapper, &registers);
    }
}

bankmap_location bankmap_locate(const bankmap *mapper, bankmap_direction direction,
                                uint16_t address)
{
    const bm_target target = bm_resolve(mapper, direction, address);
    if (!target.rule || target.offset == BM_OUTSIDE) {
        return (bankmap_location){.memory = BANKMAP_NONE, .undefined = target.undefined};
    }
    return (bankmap_location){
        .memory = target.rule->memory,
        .bank = target.offset >> target.rule->bank_bits,
        .bank_size = UINT32_C(1) << target.rule->bank_bits,
        .offset = target.offset,
        .undefined = target.undefined,
    };
}

uint8_t bankmap_peek_memory(const bankmap *mapper, size_t memory, size_t offset)
{
    return memory < mapper->spec->memory_count ? bm_byte_at(&mapper->memories[memory], offset)
                                               : 0xFF;
}

bool bankmap_attach(bankmap *mapper, const char *name, const bankmap_device *device)
{
    for (size_t i = 0; mapper && i < mapper->spec->device_count; i++) {
        if (bm_same_name(mapper->spec->devices[i], name)) {
            mapper->devices[i] = device ? *device : (bankmap_device){0};
            return true;
        }
    }
    return false;
}
