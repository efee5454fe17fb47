/* The Commander X16 flash utility's whole procedure, over the bus. */
#include "support/support.h"

enum { CHIP_SIZE = 512 * KB, SECTOR = 4 * KB, RAM_BANK = 0, ROM_BANK = 1 };

static uint16_t in_rom(rig *r, uint32_t offset)
{
    bankmap_write(r->mapper, ROM_BANK, (uint8_t)(offset >> 14));
    return (uint16_t)(0xC000 + offset % 0x4000);
}

static uint16_t in_ram(rig *r, uint32_t offset)
{
    bankmap_write(r->mapper, RAM_BANK, (uint8_t)(offset >> 13));
    return (uint16_t)(0xA000 + offset % 0x2000);
}

static void command(rig *r, uint32_t offset, uint8_t code)
{
    bankmap_write(r->mapper, in_rom(r, 0x5555), 0xAA);
    bankmap_write(r->mapper, in_rom(r, 0x2AAA), 0x55);
    bankmap_write(r->mapper, in_rom(r, offset), code);
}

static void await(rig *r, uint16_t address, uint64_t interval)
{
    for (uint8_t last = bankmap_read(r->mapper, address);
         ((last ^ bankmap_read(r->mapper, address)) & 0x40) != 0;) {
        r->now += interval;
        last = bankmap_read(r->mapper, address);
    }
}

static uint8_t new_byte(uint32_t offset)
{
    return (uint8_t)~pattern_at(offset + 77);
}

Test(x16, the_flash_utility_replaces_the_whole_rom)
{
    rig *r = rig_for(spec_named("x16"), CHIP_SIZE, BANKMAP_TYPICAL);
    for (uint32_t offset = 0; offset < CHIP_SIZE; offset++) {
        bankmap_write(r->mapper, in_ram(r, offset), new_byte(offset));
    }
    command(r, 0x5555, 0x90);
    play(r, "w 1 00; r C000 BF; r C001 B7");
    command(r, 0x5555, 0xF0);
    for (uint32_t offset = 0; offset < CHIP_SIZE; offset++) {
        if (offset % SECTOR == 0) {
            command(r, 0x5555, 0x80);
            command(r, offset, 0x30);
            await(r, in_rom(r, offset), MS);
        }
        const uint8_t value = bankmap_read(r->mapper, in_ram(r, offset));
        command(r, 0x5555, 0xA0);
        bankmap_write(r->mapper, in_rom(r, offset), value);
        await(r, in_rom(r, offset), (uint64_t)14 * US);
    }
    bankmap_reset(r->mapper);
    uint32_t verified = 0;
    while (verified < CHIP_SIZE &&
           bankmap_read(r->mapper, in_rom(r, verified)) == new_byte(verified)) {
        verified++;
    }
    cr_assert_eq(verified, CHIP_SIZE);
    cr_assert_eq(r->now, (uint64_t)CHIP_SIZE * 14 * US + (uint64_t)CHIP_SIZE / SECTOR * 18 * MS);
}
