/* The tools' inputs and outputs. */
#include "support/support.h"

enum { SIZE = 128 * KB };

static void put_game(void)
{
    put_bytes("game.rom", pattern(SIZE), SIZE);
    put_bytes("other.rom", pattern(SIZE) + 1, SIZE - 1);
    put_text("readme.txt", "How to play\n");
    put_text("LEEME", "C\xF3mo jugar\r\n");
    put_text("check.trace",
             text_of("mapper ascii8\nw 6800 0F\nr 7FFF %02X\nr 4001 9E\n", pattern_at(SIZE - 1)).s);
}

static void assert_is_the_game(const char *making, const char *path)
{
    const outcome run = shell("%s && LC_ALL=C bankmap replay check.trace --rom '%s'", making, path);
    cr_assert_eq(run.status, 0, "%s, %s: %s", making, path, run.err);
}

/* Stored, with a header of level 0. */
static const char lzh_maker[] =
    "import struct, sys\n"
    "def crc(data, value=0):\n"
    "    for byte in data:\n"
    "        value ^= byte\n"
    "        for _ in range(8): value = value >> 1 ^ 0xA001 * (value & 1)\n"
    "    return value\n"
    "for name, source in zip(sys.argv[1::2], sys.argv[2::2]):\n"
    "    data, name = open(source, 'rb').read(), bytes.fromhex(name)\n"
    "    head = b'-lh0-' + struct.pack('<IIIBBB', len(data), len(data), 0, 32, 0, len(name))\n"
    "    head += name + struct.pack('<H', crc(data))\n"
    "    sys.stdout.buffer.write(bytes([len(head), sum(head) % 256]) + head + data)\n"
    "sys.stdout.buffer.write(bytes(1))\n";

static const char *const packings[][2] = {
    {"gzip -k game.rom", "game.rom.gz"},
    {"bsdtar --format raw -Jcf a.xz game.rom", "a.xz"},
    {"bsdtar --format raw -jcf a.bz2 game.rom", "a.bz2"},
    {"bsdtar -acf a.zip readme.txt game.rom", "a.zip"},
    {"bsdtar -acf a.7z LEEME game.rom", "a.7z"},
    {"bsdtar -acf a.tgz readme.txt game.rom", "a.tgz"},
    {"bsdtar -acf a.tar.xz game.rom readme.txt", "a.tar.xz"},
    {"python3 lzh.py 412E524F4D game.rom > a.lzh", "a.lzh"},
};

Test(files, whatever_libarchive_can_unpack_is_unpacked)
{
    put_game();
    put_text("lzh.py", lzh_maker);
    for (size_t i = 0; i < BM_COUNT(packings); i++) {
        assert_is_the_game(packings[i][0], packings[i][1]);
    }
    assert_is_the_game("cp game.rom GAME; bsdtar -acf b.tar readme.txt LEEME GAME", "b.tar");
    assert_is_the_game(
        "head -c 131072 /dev/zero >z.rom; bsdtar -acf solid.7z z.rom other.rom game.rom",
        "solid.7z:game.rom");
    assert_is_the_game("bsdtar -acf nested.zip readme.txt a.7z", "nested.zip");
    assert_is_the_game(
        "(head -c 999 game.rom | gzip; tail -c +1000 game.rom | gzip; head -c 9 /dev/zero) > b.gz",
        "b.gz");
}

Test(files, a_damaged_archive_is_refused)
{
    put_game();
    put_text("lzh.py", lzh_maker);
    for (size_t i = 0; i < BM_COUNT(packings); i++) {
        cr_assert_eq(shell("%s", packings[i][0]).status, 0);
        const bm_bytes packed = get_bytes(packings[i][1]);
        put_bytes("cut", packed.bytes, packed.size / 2);
        put_bytes("stub", packed.bytes, 9);
        packed.bytes[packed.size / 3] ^= 1;
        put_bytes("flipped", packed.bytes, packed.size);
        cr_assert_str_eq(shell("bankmap detect cut stub flipped").out, "", "%s", packings[i][1]);
    }
    assert_refuses("(gzip <game.rom | head -c -8; printf 12345678) >t.gz; bankmap detect t.gz",
                   "t.gz: cannot unpack: it is damaged");
}

Test(files, text_is_never_taken_for_a_rom_nor_a_rom_for_an_archive)
{
    put_game();
    assert_refuses("bsdtar -acf m.zip readme.txt LEEME; bankmap detect m.zip",
                   "m.zip: the archive has no ROM. It has readme.txt, LEEME");
    assert_refuses("gzip -k LEEME; bankmap detect LEEME.gz", "LEEME is text, not a ROM");
    assert_refuses("bankmap detect readme.txt", "readme.txt is text, not a ROM");
    assert_refuses(
        "bsdtar -acf two.zip game.rom other.rom; bankmap detect two.zip",
        "which file is the ROM? Give it as ARCHIVE:FILE. The archive has game.rom, other.rom");
    cr_assert_str_eq(
        shell("(head -c 16384 /dev/zero; cat game.rom) > z.rom; (printf AB; cat m.zip) > t.rom;"
              "for r in z t; do printf 'r 4000\\n' | bankmap replay - --mapper ascii8 --rom "
              "$r.rom; done")
            .out,
        "r 4000 00\nr 4000 41\n");
}

Test(files, a_member_may_be_named_in_any_script_and_hold_a_colon)
{
    static const char name[] = "\xE3\x82\xB2\xE3\x83\xBC\xE3\x83\xA0: 1.rom";
    put_game();
    put_text("lzh.py", lzh_maker);
    shell("cp game.rom '%s'; mkdir a:b", name);
    assert_is_the_game(text_of("LC_ALL=C.UTF-8 bsdtar -acf a:b/c:d.zip other.rom '%s'", name).s,
                       text_of("a:b/c:d.zip:%s", name).s);
    assert_is_the_game(text_of("LC_ALL=C.UTF-8 bsdtar -acf a.7z other.rom '%s'", name).s,
                       text_of("a.7z:%s", name).s);
    /* In Shift JIS, and in the code page of DOS. */
    assert_is_the_game("python3 lzh.py 422E726F6D other.rom 8351815B83802E726F6D game.rom "
                       "6E69A46F2E726F6D game.rom > a.lzh",
                       "a.lzh:\xE3\x82\xB2\xE3\x83\xBC\xE3\x83\xA0.rom");
    assert_is_the_game("true", "a.lzh:ni\xC3\xB1o.rom");
    assert_refuses("bankmap detect a.lzh:x",
                   "no file named x. It has B.rom, \xE3\x82\xB2\xE3\x83\xBC");
}

Test(files, an_archive_past_the_limit_is_refused_before_it_is_unpacked)
{
    put_text("make.py", "import zipfile\nwith zipfile.ZipFile('big.zip', 'w', "
                        "zipfile.ZIP_DEFLATED) as z: z.writestr('a.rom', b'x' * 99)\n"
                        "data = open('big.zip', 'rb').read().replace(b'c\\0\\0\\0\\5\\0', "
                        "b'c\\0\\0\\x7f\\5\\0')\nopen('big.zip', 'wb').write(data)\n");
    assert_has(shell("python3 make.py; bankmap detect big.zip").err, "over the limit of 1 GB");
}

Test(files, a_trace_may_be_packed_or_piped_or_both)
{
    static const char *const ways[] = {
        "gzip -k check.trace; bankmap replay check.trace.gz",
        "bsdtar -acf t.7z LEEME check.trace; bankmap replay t.7z",
        "gzip <check.trace | bankmap replay -",
        "bsdtar --format raw -jcf t.bz2 check.trace; cat t.bz2 | bankmap replay /dev/stdin",
        "mkfifo p; cat check.trace >p & bankmap replay p"};
    put_game();
    for (size_t i = 0; i < BM_COUNT(ways); i++) {
        assert_has(shell("%s --rom game.rom", ways[i]).err,
                   "passed on ascii8: 3 accesses, 2 reads checked");
    }
}

Test(files, a_pipe_reaches_every_mapper_whole)
{
    const char *piped = "(echo rom pattern 128K; yes r 4000 | head -n 2000) |";
    cr_assert_str_eq(
        shell("%s bankmap compare ascii8 konami ascii16 neo-8 --trace - | grep -c 'all 2000 reads'",
              piped)
            .out,
        "3\n");
    cr_assert_eq(shell("%s bankmap-bench --quick --trace - ascii8 konami", piped).status, 0);
    put_text("t.trace", "rom pattern 128K\nr 4001 9E\n");
    cr_assert_eq(shell("for c in 'show --ini' 'replay t.trace t.trace --mapper' 'compare --trace "
                       "t.trace ascii8'; do "
                       "bankmap show ascii8 --ini | bankmap $c /dev/stdin || exit 1; done")
                     .status,
                 0);
}

Test(files, a_pipe_given_as_a_rom_or_a_save_does_not_hang)
{
    static const char *const options[] = {"--rom", "--save", "--import", "--export"};
    shell("mkfifo pipe; printf 'mapper wizardry\\nrom pattern 8K' >t.trace");
    for (size_t i = 0; i < BM_COUNT(options); i++) {
        assert_refuses(text_of("timeout 20 bankmap replay t.trace %s pipe", options[i]).s,
                       "pipe: is not a regular file");
    }
}

Test(files, no_output_replaces_an_input_under_any_name)
{
    static const char *const runs[][2] = {
        {"game.rom", "replay flash.trace --export"},
        {"flash.trace", "replay - <flash.trace --export"},
        {"a.zip", "replay flash.trace --rom a.zip:game.rom --export"},
        {"other.rom", "replay flash.trace later.trace --export"},
        {"base.ini", "compare ascii8 child.ini --html"},
        {"chip.ini", "replay flash.trace --export"},
        {"base-chip.ini", "compare child.ini ascii8 --html"},
        {"game.rom", "compare child.ini ascii8 --trace flash.trace --html"},
        {"dump.bin", "replay flash.trace --import dump.bin --export"},
        {"game.sav", "replay flash.trace --save game.sav --export"},
    };
    put_game();
    put_text("base-chip.ini", "[chip]\nextends = sst39sf040\n");
    put_text("chip.ini", "[chip]\nextends = base-chip.ini\n");
    put_text("base.ini", "[mapper]\nextends = ascii16-x\n[memory flash]\nchip = chip.ini\n");
    put_text("child.ini", "[mapper]\nextends = base.ini\n");
    put_text("flash.trace", "mapper child.ini\nrom game.rom\n");
    put_text("later.trace", "mapper child.ini\nrom other.rom\n");
    shell("bsdtar -acf a.zip game.rom; head -c 524288 /dev/zero >dump.bin; bankmap replay "
          "flash.trace --import dump.bin --save game.sav");
    for (size_t i = 0; i < 2 * BM_COUNT(runs); i++) {
        const char *file = runs[i / 2][0];
        const outcome run =
            shell("cp %s before; ln -f%s %s link; bankmap %s link; echo $?; cmp before %s", file,
                  i % 2 == 0 ? "" : "s", file, runs[i / 2][1], file);
        cr_assert(strcmp(run.out, "2\n") == 0 && run.status == 0 && strstr(run.err, "link: is "),
                  "%s: %s", runs[i / 2][1], run.err);
    }
    assert_refuses("bankmap replay flash.trace --save new --export ./new",
                   "is the file for --save already");
}

Test(files, a_raw_dump_given_as_a_save_says_how_to_import_it)
{
    put_bytes("game.SRAM", pattern((size_t)64 * KB), (size_t)64 * KB);
    put_text("t.trace", "mapper manbow2\nrom pattern 512K\nw 5000 38\nr 4001 9E\n");
    assert_refuses("bankmap replay t.trace --save game.SRAM",
                   "give '--import game.SRAM --save NEW-FILE'");
    cr_assert_eq(shell("bankmap replay t.trace --import game.SRAM --save a.sav && bankmap replay "
                       "t.trace --save a.sav")
                     .status,
                 0);
}

Test(files, a_rom_rebuilt_during_the_run_neither_crashes_it_nor_gets_into_the_save)
{
    put_game();
    put_text("start",
             "mapper ascii16-x\nw 7000 40\nw 4AAA AA\nw 4555 55\nw 4AAA A0\nw 8000 77\nwait 1ms\n");
    put_text("end", "w 6000 07\nr 7FFF\n");
    /* Far more than a pipe holds, so the run is under way when the ROM changes. */
    cr_assert_eq(shell("(cat start; yes '# filler' | head -n 99999; echo new > game.rom; cat end) |"
                       "bankmap replay - --rom game.rom --save game.sav")
                     .status,
                 0);
    cr_assert_eq(get_bytes("game.sav").size, 64 * KB + 68);
}

Test(files, a_reader_that_leaves_early_is_a_failure_but_costs_no_save)
{
    put_text("start", "mapper ascii16-sram2\nrom pattern 128K\nw 7000 10\nw 8000 42\n");
    const outcome run = shell("(cat start; yes r 8000 | head -n 99999) | (bankmap replay - --save "
                              "s.sav; echo $? >status) | head -n1; cat status");
    cr_assert(strcmp(run.out, "r 8000 42\n2\n") == 0 && get_bytes("s.sav").bytes[0] == 0x42);
    assert_refuses("bankmap list >&-", "cannot write the output");
}
