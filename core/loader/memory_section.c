/* [memory NAME] */
#include "engine/geometry.h"
#include "engine/sectors.h"
#include "loader/builder.h"

enum { MAX_RAM_SIZE = 256 << 20 };

static bool read_type(const bm_builder *builder, const bm_section *section, bankmap_memory *memory)
{
    static const char *const types[] = {"rom", "ram", "battery", "flash"};
    bm_scanner scan;
    size_t choice = 0;
    if (!bm_require_value(builder->document, section, "type", &scan) ||
        !bm_scan_choice(&scan, types, BM_COUNT(types), &choice) || !bm_expect_end(&scan)) {
        return false;
    }
    memory->type = (bankmap_memory_type)choice;
    for (const bankmap_memory *other = builder->out->memories; other != memory; other++) {
        const bool has_ram = memory->type == BANKMAP_RAM || other->type == BANKMAP_RAM;
        if (!has_ram && (memory->type == BANKMAP_BATTERY) == (other->type == BANKMAP_BATTERY)) {
            return bm_reject(&scan,
                             "a mapper has one ROM or flash, and one battery RAM; this one has "
                             "'%s' already",
                             other->name);
        }
    }
    return true;
}

static bool read_memory_size(const bm_builder *builder, const bm_section *section,
                             bankmap_memory *memory)
{
    const bool is_ram = memory->type == BANKMAP_RAM || memory->type == BANKMAP_BATTERY;
    const bankmap_chip *chip = &builder->out->chip;
    bm_scanner scan;
    if (!bm_find_value(builder->document, section, "size", &scan)) {
        memory->size = memory->type == BANKMAP_FLASH ? chip->largest : 0;
        return !is_ram || bm_require_value(builder->document, section, "size", &scan);
    }
    if (!bm_scan_size(&scan, is_ram ? MAX_RAM_SIZE : BANKMAP_MAX_IMAGE_SIZE, &memory->size) ||
        !bm_expect_end(&scan)) {
        return false;
    }
    if (memory->type == BANKMAP_FLASH &&
        (!bm_is_power_of_two(memory->size) || memory->size < chip->size ||
         memory->size > chip->largest)) {
        return bm_reject(&scan, "the %s comes in powers of two from %lu KB to %lu KB", chip->title,
                         (unsigned long)chip->size >> 10, (unsigned long)chip->largest >> 10);
    }
    const uint32_t step = is_ram ? BM_BLOCK_SIZE : BM_PAGE_SIZE;
    return memory->size % step == 0 ||
           bm_reject(&scan, "the size must be a multiple of %lu bytes", (unsigned long)step);
}

static bool scan_protection(bm_scanner *scan, const bankmap_chip *chip, bankmap_memory *memory)
{
    if (bm_accept(scan, "none")) {
        return true;
    }
    if (memory->type != BANKMAP_FLASH || (chip->features & BANKMAP_CHIP_PROTECTION) == 0) {
        return bm_reject(scan, "'protect' needs a flash chip that has sector protection");
    }
    bankmap_range ranges[BANKMAP_MAX_RANGES] = {0};
    size_t count = 0;
    do {
        uint32_t first = 0;
        uint32_t last = 0;
        if (count == BANKMAP_MAX_RANGES) {
            return bm_reject(scan, "too many protected ranges: the limit is %d",
                             BANKMAP_MAX_RANGES);
        }
        if (!bm_scan_range(scan, memory->size - 1, &first, &last)) {
            return false;
        }
        if (bm_sector_at(chip, first).start != first ||
            bm_sector_at(chip, last + 1).start != last + 1) {
            return bm_reject(scan, "the protected range must be whole sectors");
        }
        ranges[count++] = (bankmap_range){first, last + 1 - first};
    } while (bm_accept(scan, ","));
    memory->protected_start = ranges[0].start;
    memory->protected_size = ranges[0].size;
    memcpy(memory->also_protected, ranges + 1, sizeof memory->also_protected);
    return true;
}

static bool scan_fill(bm_scanner *scan, bankmap_memory *memory)
{
    if (memory->type != BANKMAP_RAM && memory->type != BANKMAP_BATTERY) {
        return bm_accept(scan, "none") || bm_reject(scan, "only RAM has a 'fill'");
    }
    do {
        uint32_t byte = 0;
        if (!bm_scan_number(scan, UINT8_MAX, &byte)) {
            return false;
        }
        memory->fill[memory->fill_size++] = (uint8_t)byte;
    } while (memory->fill_size < sizeof memory->fill && bm_accept(scan, ","));
    return (bm_is_power_of_two(memory->fill_size) && bm_peek_char(scan) != ',') ||
           bm_reject(scan, "a fill has 1, 2, 4 or 8 bytes");
}

static bool scan_bank_size(bm_scanner *scan, uint8_t *bank_bits)
{
    uint32_t size = 0;
    if (!bm_scan_size(scan, BM_ADDRESSES, &size)) {
        return false;
    }
    *bank_bits = bm_lines_for(size);
    return (bm_is_power_of_two(size) && size >= BM_BLOCK_SIZE) ||
           bm_reject(scan, "the bank size must be a power of two from 256 bytes up");
}

static bool scan_past_end(bm_scanner *scan, bankmap_memory *memory)
{
    static const char *const policies[] = {"wrap", "open", "and"};
    size_t choice = 0;
    const bool done = bm_scan_choice(scan, policies, BM_COUNT(policies), &choice);
    memory->past_end = done ? (bankmap_past_end)choice : BANKMAP_PAST_END_WRAP;
    return done;
}

bool bm_build_memory(bm_builder *builder, const bm_section *section)
{
    const bm_document *document = builder->document;
    bm_loaded_spec *out = builder->out;
    const size_t index = out->spec.memory_count;
    bm_scanner scan;
    if (!bm_admit(builder, section, &out->spec.memory_count, BANKMAP_MAX_MEMORIES)) {
        return false;
    }
    bankmap_memory *memory = &out->memories[index];
    memory->name = section->name;
    if (!read_type(builder, section, memory)) {
        return false;
    }
    if (memory->type == BANKMAP_FLASH) {
        out->spec.chip = &out->chip;
        if (!bm_require_value(document, section, "chip", &scan) ||
            !bm_load_chip(&scan, &out->pool, &out->chip)) {
            return false;
        }
    } else if (bm_find_value(document, section, "chip", &scan) &&
               !(bm_accept(&scan, "none") && bm_at_end(&scan))) {
        return bm_reject(&scan, "only flash has a chip; write 'type = flash' or 'chip = none'");
    }
    return read_memory_size(builder, section, memory) &&
           bm_read_flag(document, section, "ignores-reset", &memory->ignores_reset) &&
           (!bm_find_value(document, section, "protect", &scan) ||
            (scan_protection(&scan, &out->chip, memory) && bm_expect_end(&scan))) &&
           (!bm_find_value(document, section, "fill", &scan) ||
            (scan_fill(&scan, memory) && bm_expect_end(&scan))) &&
           (!bm_find_value(document, section, "bank-size", &scan) ||
            (scan_bank_size(&scan, &builder->bank_bits[index]) && bm_expect_end(&scan))) &&
           (!bm_find_value(document, section, "past-end", &scan) ||
            (scan_past_end(&scan, memory) && bm_expect_end(&scan)));
}
