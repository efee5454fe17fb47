/* Each table row and usage example of the ASCII16-X, ASCII-EX and 74x670 specifications. */
#include "support/support.h"

#include <sys/mman.h>

/* Zeros that take no memory; assert_shows checks the offset. */
static bankmap *large(const char *mapper, size_t size, uint32_t undefined)
{
    const bankmap_setup setup = {
        .image = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
        .image_size = size,
        .seed = undefined,
        .seed_is_value = true};
    return kept(bankmap_create(spec_named(mapper), &setup, NULL));
}

static void assert_bank(bankmap *m, uint32_t start, uint32_t size, uint32_t bank)
{
    assert_shows(m, (uint16_t)start, bank * size);
    assert_shows(m, (uint16_t)(start + size - 1), bank * size + size - 1);
}

Test(ascii16_x, pages_registers_and_their_mirrors)
{
    static const struct {
        uint16_t page, mirror, registers[4];
    } rows[] = {{0x4000, 0xC000, {0x6000, 0xA000, 0xE000, 0x2000}},
                {0x8000, 0x0000, {0x7000, 0xB000, 0xF000, 0x3000}}};
    for (size_t row = 0; row < BM_COUNT(rows); row++) {
        for (uint32_t i = 0; i < 4; i++) {
            bankmap *m = large("ascii16-x", (size_t)64 * MB, 0);
            bankmap_write(m, rows[row].registers[i], (uint8_t)(i + 1));
            assert_bank(m, rows[row].page, 16 * KB, i + 1);
            bankmap_write(m, rows[row].registers[i] + 0xFFF, 0xFF);
            assert_bank(m, rows[row].page, 16 * KB, 0xFFF);
            assert_bank(m, rows[row].mirror, 16 * KB, 0xFFF);
            assert_bank(m, rows[1 - row].page, 16 * KB, 0);
        }
    }
}

Test(ascii16_x, usage_examples)
{
    static const uint16_t examples[][3] = {
        {0x6000, 0x4000, 0x047}, {0x6100, 0x4000, 0x147}, {0x7000, 0x8000, 0x047},
        {0x7100, 0x8000, 0x147}, {0x6047, 0x4000, 0x047}, {0x6147, 0x4000, 0x147},
        {0x7047, 0x8000, 0x047}, {0x7147, 0x8000, 0x147},
    };
    bankmap *m = cartridge("ascii16-x", (size_t)8 * MB);
    for (size_t i = 0; i < BM_COUNT(examples); i++) {
        bankmap_write(m, examples[i][0], 0x47);
        cr_assert_eq(bankmap_read(m, examples[i][1] + 9),
                     pattern_at((size_t)examples[i][2] * 16 * KB + 9));
    }
}

Test(ascii16_x, an_8_mb_cartridge_ignores_a9_to_a11_but_the_register_keeps_them)
{
    bankmap *m = large("ascii16-x", (size_t)8 * MB, 0);
    bankmap_write(m, 0x6F00, 0x47);
    assert_bank(m, 0x4000, 16 * KB, 0x147);
    cr_assert_eq(bankmap_get_register(m, bankmap_find_register(bankmap_spec_of(m), "bank1")),
                 0xF47);
}

Test(ascii16_x, both_banks_are_0_after_power_on_and_reset)
{
    rig *r = rig_for(spec_named("ascii16-x"), MB, BANKMAP_TYPICAL);
    play(r, "r 4001 9E; r 8001 9E; w 6000 01; w 7000 01; r 4000 DE; reset; r 4001 9E; r 8001 9E");
}

Test(ascii_ex, table_rows)
{
    static const struct {
        const char *mapper;
        uint16_t size, window, mirror, low, high;
    } rows[] = {
        {"ascii-ex16", 0x4000, 0x4000, 0xC000, 0x6000, 0x8000},
        {"ascii-ex16", 0x4000, 0x8000, 0x0000, 0x7000, 0x9000},
        {"ascii-ex8", 0x2000, 0x4000, 0xC000, 0x6000, 0x8000},
        {"ascii-ex8", 0x2000, 0x6000, 0xE000, 0x6800, 0x8800},
        {"ascii-ex8", 0x2000, 0x8000, 0x0000, 0x7000, 0x9000},
        {"ascii-ex8", 0x2000, 0xA000, 0x2000, 0x7800, 0x9800},
    };
    for (size_t i = 0; i < BM_COUNT(rows); i++) {
        const size_t capacity = (size_t)rows[i].size << 16;
        bankmap *m = large(rows[i].mapper, capacity, 0);
        cr_assert_eq(bankmap_capacity(bankmap_spec_of(m)), capacity);
        assert_bank(m, rows[i].window, rows[i].size, 0);
        bankmap_write(m, rows[i].low, 0x34);
        bankmap_write(m, rows[i].high, 0x12);
        assert_bank(m, rows[i].window, rows[i].size, 0x1234);
        bankmap_write(m, rows[i].high + 0x7FF, 0xFF);
        assert_bank(m, rows[i].mirror, rows[i].size, 0xFF34);
        bankmap_write(m, rows[i].low + 0x7FF, 0xFF);
        bankmap_write(m, rows[i].low + 0x800, 1);
        bankmap_write(m, rows[i].high + 0x800, 1);
        assert_bank(m, rows[i].window, rows[i].size, 0xFFFF);
    }
}

Test(mapper_74x670, table_rows)
{
    static const uint16_t rows[][3] = {{0x4000, 0x0000, 0x6000},
                                       {0x6000, 0x2000, 0x6800},
                                       {0x8000, 0xC000, 0x7000},
                                       {0xA000, 0xE000, 0x7800}};
    for (size_t i = 0; i < BM_COUNT(rows); i++) {
        bankmap *m = large("74x670", (size_t)256 * MB, 0x5555);
        assert_bank(m, rows[i][0], 8 * KB, 0);
        bankmap_write(m, rows[i][2], 0x34);
        bankmap_write(m, rows[i][2] + 1, 0x12);
        assert_bank(m, rows[i][0], 8 * KB, 0x1234);
        bankmap_write(m, rows[i][2] + 0x7FE, 0xFF);
        bankmap_write(m, rows[i][2] + 0x7FF, 0x7F);
        assert_bank(m, rows[i][1], 8 * KB, 0x7FFF);
    }
}

Test(mapper_74x670, the_first_write_exposes_the_other_registers_and_reset_keeps_them)
{
    bankmap *m = large("74x670", (size_t)256 * MB, 0x1155);
    bankmap_write(m, 0x6000, 0);
    assert_bank(m, 0x8000, 8 * KB, 0x55);
    cr_assert(bankmap_locate(m, BANKMAP_READ, 0x8000).undefined);
    cr_assert(!bankmap_locate(m, BANKMAP_READ, 0x4000).undefined);
    bankmap_write(m, 0x7000, 7);
    bankmap_reset(m);
    assert_bank(m, 0x8000, 8 * KB, 0);
    bankmap_write(m, 0x6001, 0);
    assert_bank(m, 0x8000, 8 * KB, 0x1100);
    bankmap_write(m, 0x6000, 0);
    assert_bank(m, 0x8000, 8 * KB, 0x1107);
}

Test(mapper_74x670, backup_ram_takes_no_writes_at_the_registers)
{
    const char *set_up = "w 6000 00; w 6001 00; w 6800 00; w 6801 80; w 7000 00; w 7001 80; w 7FFE "
                         "5A; r 7FFE FF; w 3FFE 5A; r 9FFE 5A";
    rig *mirrored = rig_for(spec_named("74x670"), MB, BANKMAP_TYPICAL);
    rig *gated = rig_for(spec_named("74x670-cs12"), MB, BANKMAP_TYPICAL);
    play(mirrored, set_up);
    play(mirrored, "r 3FFE 5A; r DFFE 5A");
    play(gated, set_up);
    play(gated, "r 3FFE FF; r DFFE FF");
}

Test(catalog, msx_dos2_has_the_register_that_its_image_names)
{
    static const uint16_t boards[][2] = {{0x00, 0x7FF0}, {0x60, 0x6FFF}, {0x7F, 0x7FFE}};
    for (size_t i = 0; i < BM_COUNT(boards); i++) {
        uint8_t *image = pattern((size_t)64 * KB);
        image[0x94] = (uint8_t)boards[i][0];
        bankmap *m = kept(
            bankmap_create(spec_named("MSXDOS2"),
                           &(bankmap_setup){.image = image, .image_size = (size_t)64 * KB}, NULL));
        for (uint32_t other = 0; other < BM_COUNT(boards); other++) {
            bankmap_write(m, boards[other][1], (uint8_t)(other + 1));
        }
        assert_bank(m, 0x4000, 16 * KB, (uint32_t)i + 1);
    }
}

Test(catalog, a_plain_rom_starts_where_its_header_points)
{
    static const uint8_t init_pages[] = {0x00, 0x40, 0x80};
    for (size_t i = 0; i < BM_COUNT(init_pages); i++) {
        uint8_t *image = pattern((size_t)16 * KB);
        memcpy(image, "AB\x10\0\0\0\0\0\0", 10);
        image[3] = init_pages[i];
        bankmap *m = kept(
            bankmap_create(spec_named("normal"),
                           &(bankmap_setup){.image = image, .image_size = (size_t)16 * KB}, NULL));
        assert_shows(m, (uint16_t)(init_pages[i] << 8), 0);
    }
}
