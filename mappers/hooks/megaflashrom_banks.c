/* megaflashrom-banks(control, subslots, offset, scc2, scc3, banks0, banks1, banks2, banks3)
 *
 * The MegaFlashROM SCC+ keeps four banks for each sub-slot, imitates five mappers, and crosses the
 * address lines of its chip. */
#include "hooks/hooks.h"

enum { CONTROL, SUBSLOTS, OFFSET, SCC_BANKS, BANKS = SCC_BANKS + 2, REGISTERS = BANKS + 4 };
enum { FEWER_BITS = 1, FROZEN = 2, LOCKED = 4, FIRST_FROZEN = 8, HAS_SUBSLOTS = 16 };
enum { KONAMI_SCC, KONAMI, LARGE = 2, ASCII8 = 4, ASCII16 = 6 };
enum { SUBSLOT_SIZE = 256 << 10, CHIP_SIZE = 1 << 20 };

static uint32_t mode_of(uint32_t control)
{
    return control >> 5 < LARGE ? control >> 5 : control >> 5 & 6;
}

static uint32_t subslot_at(const uint32_t *registers, uint32_t control, uint32_t address)
{
    return (control & HAS_SUBSLOTS) != 0 ? registers[SUBSLOTS] >> 2 * (address >> 14) & 3 : 0;
}

static void place_access(void *context, uint32_t *registers, bankmap_access *access)
{
    const uint32_t address = access->address;
    const uint32_t subslot = subslot_at(registers, registers[CONTROL], address);
    const bool is_large = mode_of(registers[CONTROL]) == LARGE;
    const uint32_t size = is_large ? 0x4000 : 0x2000;
    const uint32_t window = is_large ? address >> 14 : ((address >> 13) - 2) & 3;
    const uint32_t bank = (registers[BANKS + subslot] >> 8 * window & 0xFF) + registers[OFFSET];
    const uint32_t position =
        (address & (size - 0x2000)) | (address & 0xFFF) << 1 | (address >> 12 & 1);
    (void)context;
    access->offset = (subslot * SUBSLOT_SIZE + bank * size + position) % CHIP_SIZE;
}

static void set_bank(uint32_t *banks, uint32_t window, uint32_t bank)
{
    *banks = (*banks & ~(0xFFU << 8 * window)) | (bank & 0xFF) << 8 * window;
}

static void switch_as_konami(uint32_t *registers, uint32_t control, uint32_t *banks,
                             uint32_t address, uint32_t value)
{
    const uint32_t window = (address >> 13) - 2;
    const bool is_scc = mode_of(control) == KONAMI_SCC;
    const bool is_decoded = (address & 0x1800) == 0x1000 || (!is_scc && window != 0);
    const bool spares_first = is_scc ? value >= 0x80 : (control & FIRST_FROZEN) != 0;
    const uint32_t fewer_bits = is_scc ? 0x3F : 0x1F;
    if (is_decoded && window >= 2) {
        registers[SCC_BANKS + window - 2] = value;
    }
    if (is_decoded && !(window == 0 && spares_first)) {
        set_bank(banks, window, value & ((control & FEWER_BITS) != 0 ? fewer_bits : 0x7F));
    }
}

static void switch_banks(void *context, uint32_t *registers, bankmap_access *access)
{
    const uint32_t address = access->address;
    /* A write to the control register obeys the value that it sets. */
    const bool sets_control = (address | 1) == 0x7FFF && (registers[CONTROL] & LOCKED) == 0;
    const uint32_t control = sets_control ? access->value : registers[CONTROL];
    const uint32_t mode = mode_of(control);
    const uint32_t ascii_window = (address >> 11) - (0x6000 >> 11);
    uint32_t *banks = &registers[BANKS + subslot_at(registers, control, address)];
    (void)context;
    if (access->cycle != BANKMAP_WRITE_CYCLE || (control & FROZEN) != 0 || address < 0x4000 ||
        address >= 0xC000) {
        return;
    }
    if (mode < LARGE) {
        switch_as_konami(registers, control, banks, address, access->value);
    } else if (mode == LARGE) {
        set_bank(banks, (address >> 13) - 2, access->value);
    } else if (mode == ASCII8 && ascii_window < 4) {
        set_bank(banks, ascii_window, access->value);
    } else if (mode == ASCII16 && (ascii_window == 0 || ascii_window == 2)) {
        set_bank(banks, ascii_window, 2U * access->value);
        set_bank(banks, ascii_window + 1, 2U * access->value + 1);
    }
}

const bankmap_hook bm_megaflashrom_banks = {
    .name = "megaflashrom-banks",
    .min_registers = REGISTERS,
    .before_access = place_access,
    .after_access = switch_banks,
};
