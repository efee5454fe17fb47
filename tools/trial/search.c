#include "trial/search.h"

#include "engine/instance.h"

enum { PAGE = 0x4000, INIT_END = 4, SUB_SLOT_REGISTER = 0xFFFF };

bool is_in_header(const bankmap *cartridge, uint16_t address)
{
    const uint16_t page = address & (uint16_t)-PAGE;
    return (page == PAGE || page == 2 * PAGE) && address % PAGE < INIT_END &&
           bankmap_peek(cartridge, page) == 'A' && bankmap_peek(cartridge, page + 1) == 'B';
}

/* The BIOSes test for RAM at the top of pages 2 and 3. */
static bool is_ram_test(uint16_t address)
{
    return address == 0xBF00 || address == 0xEF00 || address == 0xFE00 || address == 0xFF00;
}

static bool image_has_header(const bankmap *cartridge)
{
    return is_in_header(cartridge, PAGE) || is_in_header(cartridge, 2 * PAGE);
}

static bool is_unmapped(const bankmap *cartridge, uint16_t address)
{
    return bankmap_locate(cartridge, BANKMAP_READ, address).memory == BANKMAP_NONE;
}

bool search_includes(search *s, const bankmap *cartridge, const step *next)
{
    const uint16_t address = next->address;
    const bool reads = next->kind == STEP_READ || next->kind == STEP_FETCH;
    if (next->kind == STEP_RESET || next->kind == STEP_POWER) {
        *s = (search){0};
    }
    if ((!reads && next->kind != STEP_WRITE) || strcmp(cartridge->spec->machine, "msx") != 0) {
        return false;
    }
    if (reads && !s->is_over && is_in_header(cartridge, address)) {
        const uint16_t page = address & (uint16_t)-PAGE;
        s->has_header = true;
        s->init =
            (uint16_t)(bankmap_peek(cartridge, page + 3) << 8 | bankmap_peek(cartridge, page + 2));
        return false;
    }
    s->is_over = s->is_over || (reads && s->has_header && address == s->init);
    const bool looks_for_header = reads && address % PAGE < 2;
    if (s->is_over) { /* an INIT may return, and the search go on */
        return (looks_for_header || address == SUB_SLOT_REGISTER) &&
               is_unmapped(cartridge, address);
    }
    return address == SUB_SLOT_REGISTER || is_ram_test(address) ||
           (looks_for_header && is_unmapped(cartridge, address) && image_has_header(cartridge));
}
