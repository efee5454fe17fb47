#include "support/support.h"

/* Also holds every witness to its promise. */
static const char *compared(const char *a, const char *b)
{
    const outcome run = shell("rm -rf w; bankmap compare %s %s --witness w", a, b);
    cr_assert_eq(run.status, 1, "%s%s", run.out, run.err);
    cr_assert_null(strstr(run.out, "No trace was found"), "%s", run.out);
    cr_assert_eq(shell("bankmap replay --mapper %s w/*.trace", a).status, 0);
    cr_assert_eq(
        shell("for t in w/*.trace; do bankmap replay --mapper %s $t; test $? = 1 || exit 1; done",
              b)
            .status,
        0);
    return run.out;
}

Test(compare, ascii16_to_ascii16_x)
{
    const char *report = compared("ascii16", "ascii16-x");
    assert_has(report, "ascii16-x is compatible with ascii16 under these conditions");
    assert_has(report, "write 01h to 77FFh. Then 8000h reads DEh on ascii16 (rom bank 1, offset "
                       "4000h) and FFh on ascii16-x (flash bank 101h");
    assert_has(report,
               "6800h-6FFFh, 7800h-7FFFh, A000h-BFFFh, E000h-FFFFh: a register only on ascii16-x");
    assert_has(report,
               "0000h-3FFFh, C000h-FFFFh: ascii16 has open bus (FFh); ascii16-x has a mirror");
    assert_has(report, "among them one for each value");
}

Test(compare, ascii8_to_ascii_ex8)
{
    const char *report = compared("ascii8", "ascii-ex8");
    assert_has(report, "ascii-ex8 only adds to ascii8");
    assert_has(report, "alike for every write that it decodes");
    assert_has(report, "8000h-9FFFh: a register only on ascii-ex8. A write there changes "
                       "4000h-BFFFh. Matters once the ROM exceeds 2 MB.");
    cr_assert_null(
        strstr(shell("bankmap compare ascii8 ascii-ex8 --size 2M").out, "a register only"));
}

Test(compare, ascii8_to_74x670)
{
    const char *report = compared("ascii8", "74x670");
    assert_has(report, "6000h-7FFFh odd: a write can select another bank at 4000h-BFFFh. ascii8 "
                       "latches D; 74x670 latches [15:8] = D.");
    assert_has(report,
               "The first write to 6000h-7FFFh makes the other windows undefined on 74x670");
}

Test(compare, neo_8_to_74x670_has_the_four_differences_of_the_specification)
{
    const char *report = compared("neo-8", "74x670");
    assert_has(report,
               "0000h-3FFFh: neo-8 has its own 8 KB banks; 74x670 has a mirror of 4000h-7FFFh");
    assert_has(report,
               "5000h-5FFFh even, 9000h-BFFFh even, D000h-FFFFh even: a register only on neo-8");
    assert_has(report, "undefined on 74x670");
    assert_has(report, "another kind of memory at 4000h-BFFFh. neo-8 latches [11:8] = D[3:0]; "
                       "74x670 latches [15:8] = D");
    assert_has(report, "Matters once the ROM exceeds 32 MB");
}

Test(compare, one_wrong_line_is_found)
{
    static const char *const cases[][3] = {
        {"ascii8", "[register bank2]\nwrite = 7000h-77FEh", "77FFh: a register only on ascii8"},
        {"ascii8", "[register bank2]\nwrite = 7000h-77FFh, 1234h", "1234h: a register only on b"},
        {"ascii8", "[register bank3]\nreset = 1", "At power-on, A000h-BFFFh shows something else"},
        {"ascii8", "[register bank3]\nreset = keep\npower = 0",
         "After a reset, A000h-BFFFh shows something else"},
        {"ascii-ex16", "[window bank1]\nread = rom[bank1[14:0]]",
         "Matters once the ROM exceeds 512 MB"},
        {"ascii-ex8", "[window bank1]\nread = rom[0] if bank1 == BEEFh\nread = rom[bank1]",
         "(rom bank BEEFh"},
        {"74x670", "[mapper]\nhook = none", "undefined on b only"},
        {"74x670", "[memory backup]\nsize = 16K", "backup bank"},
        {"74x670", "[window bank3]\nwrite = none", "a write can reach memory only on 74x670"},
        {"ascii8-sram32", "[window bank0]\nread = sram[0] if bank0[above rom]\nread = rom[bank0]",
         "at 4000h-5FFFh"},
        {"wizardry", "[memory sram]\ntype = ram", "power off and on"},
        {"ascii16-x", "[register bank1]\nthrough = no",
         "a write can reach memory only on ascii16-x"},
        {"ascii16-x", "[memory flash]\nprotect = 10000h-1FFFFh",
         "stored elsewhere, or kept differently"},
        {"x16", "[memory flash]\nchip = am29f040b", "the flash chips answer commands differently"},
        {"yamanooto", "[register bank0..3]\nadd = none", "to 7FFEh"},
        {"msx-ram", "[register page2]\nread = none",
         "port FEh: msx-ram has a register that reads back"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *section =
            strncmp(cases[i][1], "[mapper]", 8) == 0 ? cases[i][1] + 8 : cases[i][1];
        put_text("b.ini", text_of("[mapper]\nextends = %s\n%s\n", cases[i][0], section).s);
        assert_has(compared(cases[i][0], "b.ini"), cases[i][2]);
    }
}

Test(compare, another_way_to_write_the_same_mapper_is_identical)
{
    put_text(
        "b.ini",
        "[memory m]\ntype = rom\n[register high]\nbits = 4\nwrite = 0111 0xxx xxxx xxxx -> D[7:4]\n"
        "[register low]\nbits = 4\nwrite = 7000h-77FFh even, 7000h-77FFh odd -> D[3:0]\n"
        "[register inverse]\nreset = FFh\nwrite = 6000h-6123h, 6124h-67FFh -> ~D\n"
        "[window c]\nrange = 8000h-BFFFh\nread = m[high, low]\n"
        "[window a]\nrange = 4000h-5FFFh\nread = m[~inverse, 0]\n[window b]\nrange = "
        "6000h-7FFFh\nread = m[~inverse, 1]\n");
    const outcome run = shell(
        "bankmap compare ascii16 b.ini --size 96K && bankmap compare b.ini ascii16 --size 4M");
    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    assert_has(run.out, "ascii16 and b are identical.");
    assert_has(run.out, "every reachable state");
}

Test(compare, a_device_is_told_from_a_bank)
{
    assert_has(compared("konami-scc", "konami"), "9800h-9FFFh: konami-scc has a host device");
}

/* The window is too small for the unlock addresses, so every probe is tried and none can work. */
Test(compare, flash_that_no_command_reaches_is_a_note)
{
    put_text("b.ini", "[mapper]\nextends = ascii16\n[memory rom]\ntype = flash\nchip = am29f040b\n"
                      "[window low]\nrange = 0-FFh\nwrite = rom[0]\n");
    const outcome run = shell("bankmap compare ascii16 b.ini --size 512K");
    cr_assert_eq(run.status, 1, "%s", run.err);
    assert_has(run.out, "No trace was found to show this: (Addition) 0000h-00FFh: writes reach a "
                        "flash chip only on b");
}

Test(compare, scattered_ports_are_named_by_their_pattern)
{
    put_text("a.ini",
             "[mapper]\nextends = ascii16\n[register bank1]\nwrite = port 0xxx xxxx xxxx xx0x\n");
    put_text("b.ini", "[mapper]\nextends = ascii16\n[register bank1]\nwrite = port 7FFDh\n");
    assert_has(compared("a.ini", "b.ini"),
               "port 0xxx xxxx xxxx xx0x except 7FFDh: a register only on a");
}

Test(compare, a_large_mapper_equals_itself_without_a_claim_of_proof)
{
    const outcome run = shell("bankmap compare 74x670 74x670");
    cr_assert_eq(run.status, 0);
    assert_has(run.out, "identical in everything covered");
}

Test(compare, a_trace_shows_the_first_read_that_differs_and_its_cause)
{
    put_text("t.trace",
             "rom pattern 128K\nw 7000 02\nr 8000\nw 77FF 01\nw 6000 03\nr 4000\nr 8000\n");
    const outcome run = shell("bankmap compare ascii16 ascii16-x --trace t.trace");
    cr_assert_eq(run.status, 1);
    assert_has(run.out, "t.trace:7: the first read that differs: r 8000 gives DEh on ascii16");
    assert_has(run.out, "t.trace:4: caused by: w 77FF 01");
    cr_assert_eq(shell("bankmap compare ascii16 ascii-ex16 --trace t.trace").status, 0);
}

Test(compare, the_table_takes_any_number_of_mappers)
{
    const outcome run = shell("bankmap compare ascii8 ascii-ex8 74x670 --size 128K");
    assert_has(run.out, "Capacity 2 MB 512 MB 256 MB");
    assert_has(run.out, "Register bits 32 64 66");
    assert_has(run.out, "Any bank (a constant) 19 T, 4 bytes 38 T, 8 bytes 28 T, 6 bytes");
}

Test(compare, users_text_stays_text)
{
    put_text("<b>&.ini", "[mapper]\nextends = ascii8\ntitle = <script>\"x\"</script> "
                         "\033[31m\xE6\x97\xA5\n[window <img src=x>]\nrange = 0-FFh\nread = rom\n");
    const outcome run = shell("bankmap compare ascii8 '<b>&.ini' --html p.html --json | python3 -m "
                              "json.tool; bankmap show '<b>&.ini'");
    const char *page = (const char *)get_bytes("p.html").bytes;
    assert_has(run.out, "<script>\\\"x\\\"</script>");
    assert_has(page, "&#60;script&#62;&#34;x&#34;&#60;/script&#62; ?[31m\xE6\x97\xA5");
    cr_assert(!strchr(run.out, '\033') && !strstr(page, "<script") && !strstr(page, "<img") &&
              !strstr(page, "<b>") && !strstr(page, "http"));
    cr_assert_eq(shell("bankmap compare ascii8 '<b>&.ini' --html '<b>&.ini'").status, 2);
}
