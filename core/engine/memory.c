#include "engine/memory.h"

#include "engine/crc.h"

bool bm_needs_cells(const bankmap_spec *spec, const bankmap_setup *setup, size_t index)
{
    const bankmap_memory_type type = spec->memories[index].type;
    return type != BANKMAP_ROM && (type != BANKMAP_FLASH || !setup->programmer);
}

bm_memory bm_memory_of(const bankmap_spec *spec, size_t index, const bankmap_setup *setup)
{
    bm_memory memory = {
        .geometry = bm_geometry_of(spec, index, setup->image_size),
        .cells = bm_needs_cells(spec, setup, index) ? setup->memories[index] : NULL,
    };
    for (size_t i = 0; i < sizeof memory.fill; i++) {
        const bankmap_memory *described = &spec->memories[index];
        memory.fill[i] =
            described->fill_size != 0 ? described->fill[i & (described->fill_size - 1U)] : 0xFF;
    }
    if (index == bm_image_memory(spec)) {
        memory.image = setup->image;
        memory.image_size = bm_min((uint32_t)setup->image_size, memory.geometry.size);
    }
    bm_show_image(&memory);
    return memory;
}

void bm_show_image(bm_memory *memory)
{
    memory->bytes = memory->image;
    memory->present = memory->image_size;
}

uint8_t *bm_own_cells(bm_memory *memory)
{
    if (memory->bytes != memory->cells || memory->present != memory->geometry.size) {
        bm_copy_image(memory, 0, memory->cells, memory->geometry.size);
        memory->bytes = memory->cells;
        memory->present = memory->geometry.size;
    }
    return memory->cells;
}

/* How much of a span lies below `end`. */
static uint32_t part_below(uint32_t end, uint32_t offset, uint32_t size)
{
    return offset < end ? bm_min(size, end - offset) : 0;
}

static void copy_padded(const bm_memory *memory, const uint8_t *bytes, uint32_t end,
                        uint32_t offset, uint8_t *out, uint32_t size)
{
    const uint32_t present = part_below(end, offset, size);
    if (present != 0) {
        memmove(out, bytes + offset, present);
    }
    if (memcmp(memory->fill, memory->fill + 1, sizeof memory->fill - 1) == 0) {
        memset(out + present, memory->fill[0], size - present);
        return;
    }
    for (uint32_t i = present; i < size; i++) {
        out[i] = memory->fill[(offset + i) % sizeof memory->fill];
    }
}

void bm_copy_memory(const bm_memory *memory, uint32_t offset, uint8_t *out, uint32_t size)
{
    copy_padded(memory, memory->bytes, memory->present, offset, out, size);
}

void bm_copy_image(const bm_memory *memory, uint32_t offset, uint8_t *out, uint32_t size)
{
    copy_padded(memory, memory->image, memory->image_size, offset, out, size);
}

bool bm_equals_image(const bm_memory *memory, uint32_t offset, const uint8_t *bytes, uint32_t size)
{
    const uint32_t present = part_below(memory->image_size, offset, size);
    const uint32_t period = bm_min(size - present, sizeof memory->fill);
    uint8_t first[sizeof memory->fill];
    bm_copy_image(memory, offset + present, first, period);
    return (present == 0 || memcmp(bytes, memory->image + offset, present) == 0) &&
           memcmp(bytes + present, first, period) == 0 &&
           memcmp(bytes + present, bytes + present + period, size - present - period) == 0;
}

uint32_t bm_image_crc(const bm_memory *memory, uint32_t crc, uint32_t offset, uint32_t size)
{
    const uint32_t present = part_below(memory->image_size, offset, size);
    return bm_crc32_padded(crc, present != 0 ? memory->image + offset : NULL, present, size);
}
