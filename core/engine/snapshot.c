/* Snapshots. docs/formats.md gives the layout. */
#include "engine/envelope.h"
#include "engine/instance.h"

static const char magic[] = "BANKSNAP";

/* What a snapshot must know of a memory. A ROM may be replaced by a build of another size. */
static uint32_t stored_size(const bankmap *mapper, size_t index)
{
    return mapper->memories[index].cells ? mapper->memories[index].geometry.size : 0;
}

static void put_flash(bm_writer *out, const bankmap *mapper)
{
    const bm_flash_state *flash = &mapper->flash.state;
    const uint8_t bytes[] = {
        (uint8_t)flash->mode, (uint8_t)flash->step, (uint8_t)flash->job,
        flash->flags,         flash->errors,        flash->toggles,
        flash->last_data,     flash->buffer_count,  flash->buffer_left,
    };
    const bool timed = out->bytes && bm_flash_is_timed(flash);
    bm_put_bytes(out, bytes, sizeof bytes);
    bm_put(out, flash->address, 4);
    bm_put(out, timed ? flash->deadline - bm_read_clock(&mapper->clock) : 0, 8);
    bm_put(out, flash->erase_left, 8);
    bm_put(out, flash->program_left, 8);
    bm_put_bytes(out, flash->buffer, sizeof flash->buffer);
    bm_put_bytes(out, flash->erasing.bits, sizeof flash->erasing);
}

static void put_snapshot(bm_writer *out, const bankmap *mapper, bankmap_contents contents)
{
    const bankmap_spec *spec = mapper->spec;
    bm_begin_envelope(out, magic, spec->name);
    bm_put(out, contents == BANKMAP_WITH_MEMORY, 1);
    bm_put(out, spec->register_count, 1);
    bm_put(out, spec->memory_count, 1);
    for (size_t i = 0; i < spec->register_count; i++) {
        bm_put(out, spec->registers[i].bits, 1);
        bm_put(out, mapper->registers.value[i], 4);
        bm_put(out, mapper->registers.undefined[i], 4);
    }
    for (size_t i = 0; i < spec->memory_count; i++) {
        bm_put(out, spec->memories[i].type, 1);
        bm_put(out, stored_size(mapper, i), 4);
    }
    if (spec->chip) {
        put_flash(out, mapper);
    }
    for (size_t i = 0; contents == BANKMAP_WITH_MEMORY && i < spec->memory_count; i++) {
        uint8_t *place = bm_reserve(out, stored_size(mapper, i));
        if (place) {
            bm_copy_memory(&mapper->memories[i], 0, place, stored_size(mapper, i));
        }
    }
    bm_end_envelope(out);
}

size_t bankmap_snapshot_size(const bankmap *mapper, bankmap_contents contents)
{
    bm_writer counter = {0};
    put_snapshot(&counter, mapper, contents);
    return counter.size;
}

bankmap_status bankmap_snapshot(const bankmap *mapper, bankmap_contents contents, void *out,
                                size_t capacity)
{
    if (capacity < bankmap_snapshot_size(mapper, contents)) {
        return BANKMAP_BUFFER_TOO_SMALL;
    }
    bm_writer writer = {out, 0};
    put_snapshot(&writer, mapper, contents);
    return BANKMAP_OK;
}

typedef struct parsed {
    bm_registers registers;
    bm_flash_state flash;
    const uint8_t *contents[BANKMAP_MAX_MEMORIES];
} parsed;

/* Returns whether the chip could be in this state. The deadline is left relative. */
static bool take_flash(bm_reader *in, bm_flash_state *flash, uint32_t chip_size)
{
    flash->mode = (bm_flash_mode)bm_take(in, 1);
    flash->step = (bm_flash_step)bm_take(in, 1);
    flash->job = (bm_flash_job)bm_take(in, 1);
    flash->flags = (uint8_t)bm_take(in, 1);
    flash->errors = (uint8_t)bm_take(in, 1);
    flash->toggles = (uint8_t)bm_take(in, 1);
    flash->last_data = (uint8_t)bm_take(in, 1);
    flash->buffer_count = (uint8_t)bm_take(in, 1);
    flash->buffer_left = (uint8_t)bm_take(in, 1);
    flash->address = (uint32_t)bm_take(in, 4);
    flash->deadline = bm_take(in, 8);
    flash->erase_left = bm_take(in, 8);
    flash->program_left = bm_take(in, 8);
    const uint8_t *arrays = bm_take_bytes(in, sizeof flash->buffer + sizeof flash->erasing);
    if (!arrays) {
        return false;
    }
    memcpy(flash->buffer, arrays, sizeof flash->buffer);
    memcpy(flash->erasing.bits, arrays + sizeof flash->buffer, sizeof flash->erasing);
    return flash->mode <= BM_MODE_CFI && flash->step <= BM_STEP_BUFFER_CONFIRM &&
           flash->job <= BM_JOB_ABORTED && flash->flags < 2 * BM_STATUS_NEXT &&
           flash->address < chip_size &&
           (flash->step < BM_STEP_BUFFER_MORE || flash->address % BM_FLASH_BUFFER_SIZE == 0);
}

static bankmap_status parse(const bankmap *mapper, const void *snapshot, size_t size, parsed *state)
{
    const bankmap_spec *spec = mapper->spec;
    bm_reader in;
    const bankmap_status status = bm_open_envelope(&in, snapshot, size, magic, spec->name);
    if (status != BANKMAP_OK) {
        return status;
    }
    const uint64_t with_memory = bm_take(&in, 1);
    bool same = bm_take(&in, 1) == spec->register_count && bm_take(&in, 1) == spec->memory_count;
    bool sound = with_memory <= 1;
    for (size_t i = 0; same && i < spec->register_count; i++) {
        same = bm_take(&in, 1) == spec->registers[i].bits;
        state->registers.value[i] = (uint32_t)bm_take(&in, 4);
        state->registers.undefined[i] = (uint32_t)bm_take(&in, 4);
        sound = sound && (state->registers.value[i] | state->registers.undefined[i]) <=
                             bm_ones(spec->registers[i].bits);
    }
    for (size_t i = 0; same && i < spec->memory_count; i++) {
        same = bm_take(&in, 1) == spec->memories[i].type;
        if (same && bm_take(&in, 4) != stored_size(mapper, i) && !in.failed) {
            return BANKMAP_WRONG_SIZE;
        }
    }
    if (!same && !in.failed) {
        return BANKMAP_OTHER_MAPPER;
    }
    if (spec->chip) {
        sound = take_flash(&in, &state->flash, stored_size(mapper, mapper->flash_memory)) && sound;
    }
    for (size_t i = 0; with_memory != 0 && i < spec->memory_count; i++) {
        state->contents[i] = bm_take_bytes(&in, stored_size(mapper, i));
    }
    return sound && !in.failed && in.left == 0 ? BANKMAP_OK : BANKMAP_CORRUPT;
}

bankmap_status bm_check_snapshot(const bankmap *mapper, const void *snapshot, size_t size)
{
    parsed state = {0};
    return parse(mapper, snapshot, size, &state);
}

bankmap_status bankmap_restore(bankmap *mapper, const void *snapshot, size_t size)
{
    parsed state = {0};
    const bankmap_status status = parse(mapper, snapshot, size, &state);
    if (status != BANKMAP_OK) {
        return status;
    }
    for (size_t i = 0; i < mapper->spec->memory_count; i++) {
        bm_array *array = &mapper->flash.array;
        if (state.contents[i] && i == mapper->flash_memory) {
            for (bm_sector sector = {0}; bm_next_sector(array, &sector);) {
                bm_put_sector(array, sector, state.contents[i] + sector.start);
            }
        } else if (state.contents[i] && mapper->memories[i].cells) {
            memcpy(mapper->memories[i].cells, state.contents[i], stored_size(mapper, i));
            mapper->battery_written |= mapper->spec->memories[i].type != BANKMAP_RAM;
        }
    }
    mapper->registers = state.registers;
    mapper->flash.state = state.flash;
    if (bm_flash_is_timed(&state.flash)) {
        mapper->flash.state.deadline += bm_read_clock(&mapper->clock);
    }
    bm_update_gate(mapper->spec, &mapper->registers);
    bm_refresh(mapper, BM_ALL_PAGES);
    return BANKMAP_OK;
}
