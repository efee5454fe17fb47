/* Real Z80 code: cartridges that boot through C-BIOS, and the costs that `compare` prints. */
#include "analysis/z80.h"
#include "support/support.h"

#include <z80ex/z80ex.h>

static void mark(size_t offset, const char *words)
{
    FILE *rom = fopen("game.rom", "r+b");
    cr_assert(rom && fseeko(rom, (off_t)offset, SEEK_SET) == 0 &&
              fwrite(words, strlen(words) + 1, 1, rom) == 1 && fclose(rom) == 0);
}

static void assemble(const char *source, int kind, size_t size)
{
    const outcome run =
        shell("pasmo -I \"$SOURCE/tests/cartridges\" --equ MAPPER=%d "
              "\"$SOURCE/tests/cartridges/%s\" game.rom && truncate -s %zu game.rom",
              kind, source, size);
    cr_assert_eq(run.status, 0, "%s", run.err);
}

Test(z80, cartridges_boot_and_read_their_first_and_last_bank)
{
    static const struct {
        const char *mapper;
        int kind;
        uint32_t bank_size, size;
    } cases[] = {
        {"ascii8", 0, 8 * KB, 2 * MB},      {"ascii16", 0, 16 * KB, 4 * MB},
        {"konami", 4, 8 * KB, 256 * KB},    {"ascii16-x", 1, 16 * KB, 64 * MB},
        {"ascii-ex8", 2, 8 * KB, 512 * MB}, {"ascii-ex16", 2, 16 * KB, 1024 * MB},
        {"74x670", 3, 8 * KB, 256 * MB},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assemble("banks.asm", cases[i].kind, cases[i].size);
        mark(0x1000, "first ");
        mark(cases[i].size - cases[i].bank_size + 0x1000, "last");
        const outcome run =
            shell("bankmap-run game.rom --mapper %s --record t.trace", cases[i].mapper);
        cr_assert(run.status == 0 && run.err[0] == '\0', "%s: %s", cases[i].mapper, run.err);
        cr_assert_str_eq(run.out, "first last", "%s: %s", cases[i].mapper, run.out);
        cr_assert_eq(shell("bankmap replay t.trace").status, 0);
    }
}

Test(z80, a_cartridge_saves_to_flash_and_finds_its_data_on_the_next_run)
{
    assemble("flash.asm", 1, (size_t)8 * MB);
    mark(0x3FFF, "\x23");
    mark((size_t)0x123 * 16 * KB + 0x1000, "bank 123h ");
    const outcome first =
        shell("cksum game.rom >sum; bankmap-run game.rom --save game.sav --record t.trace");
    cr_assert_str_eq(first.out, "bank 123h ");
    cr_assert_str_eq(first.err, "game.rom: using ascii16-x: signature ASCII16X at 0010h\n");
    cr_assert_str_eq(shell("bankmap-run game.rom --save game.sav").out, "bank 123h saved");
    cr_assert_eq(
        shell("cksum game.rom | cmp - sum && grep -q ^wait t.trace && bankmap replay t.trace")
            .status,
        0);
    assert_has(shell("bankmap compare ascii16-x ascii16 --trace t.trace").out,
               "the first read that differs");
}

Test(z80, frames_end_a_run_and_bad_input_exits_2)
{
    put_bytes("loop.rom", "AB\x04\x40\x18\xFE", 6);
    const outcome run = shell("bankmap-run loop.rom --frames 300");
    cr_assert(run.status == 0 && run.out[0] == '\0');
    cr_assert_eq(shell("bankmap-run loop.rom --frames many").status, 2);
    cr_assert_eq(shell("bankmap-run loop.rom --record loop.rom").status, 2);
    cr_assert_eq(shell("bankmap-run gone.rom").status, 2);
}

Test(z80, the_runner_spares_its_inputs_and_reports_a_failed_write)
{
    static const char *const cases[][2] = {
        {"bankmap-run a.zip:loop.rom --record a.zip", "a.zip: is an input"},
        {"bankmap-run loop.rom --mapper child.ini --record base.ini", "base.ini: is an input"},
        {"bankmap-run loop.rom --bios bios.rom --save ./bios.rom", "bios.rom: is an input"},
        {"bankmap-run loop.rom --mapper wizardry --save s --record s", "for --save already"},
        {"bankmap-run --help >/dev/full", "cannot write the output"},
    };
    put_bytes("loop.rom", "AB\x04\x40\x18\xFE", 6);
    put_bytes("bios.rom", pattern((size_t)32 * KB), (size_t)32 * KB);
    put_text("base.ini", "[mapper]\nextends = ascii8\n");
    put_text("child.ini", "[mapper]\nextends = base.ini\n");
    shell("bsdtar -acf a.zip loop.rom");
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_refuses(cases[i][0], cases[i][1]);
    }
}

typedef struct computer {
    const z80_code *code;
    bankmap *mapper;
} computer;

static Z80EX_BYTE fetch(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int is_m1, void *context)
{
    z80ex_w_states(cpu, is_m1 ? 1 : 0);
    return ((const computer *)context)->code->bytes[address & 0xFF];
}

static void store(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *context)
{
    (void)cpu;
    bankmap_write(((const computer *)context)->mapper, address, value);
}

static void output(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *context)
{
    (void)cpu;
    bankmap_out(((const computer *)context)->mapper, port, value);
}

static uint32_t t_states_of(const z80_code *code, bankmap *mapper)
{
    computer c = {code, mapper};
    Z80EX_CONTEXT *cpu = z80ex_create(fetch, &c, store, &c, NULL, NULL, output, &c, NULL, NULL);
    int count = 0;
    while (z80ex_get_reg(cpu, regPC) < code->size) {
        count += z80ex_step(cpu);
    }
    z80ex_destroy(cpu);
    return (uint32_t)count;
}

Test(z80, printed_sequences_take_the_printed_time_and_select_their_bank)
{
    size_t checked = 0;
    for (size_t i = 0; bankmap_builtin_name(i); i++) {
        const bankmap_spec *spec = spec_named(bankmap_builtin_name(i));
        switching how;
        if (find_first_switching(spec, &how) && how.is_complete &&
            strcmp(spec->name, "msx-dos2") != 0) {
            const z80_code near = z80_near_switch(&how);
            const z80_code far = z80_far_switch(&how, 0x147 & how.bank_bits);
            bankmap *mapper = cartridge_of(spec, KB);
            cr_assert_eq(t_states_of(&near, cartridge_of(spec, KB)), near.t_states, "%s",
                         near.listing.s);
            cr_assert_eq(t_states_of(&far, mapper), far.t_states, "%s", far.listing.s);
            cr_assert_eq(bankmap_get_register(mapper, how.reg) & how.bank_bits,
                         0x147 & how.bank_bits, "%s", spec->name);
            checked++;
        }
    }
    cr_assert_gt(checked, 30);
}
