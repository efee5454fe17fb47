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

Test(compare, ascii16_to_ascii16_x_leads_with_the_recipe)
{
    const char *report = compared("ascii16", "ascii16-x");
    assert_has(report,
               "ascii16-x is compatible with ascii16 if software avoids 3 differences. To run on "
               "both - Write to 011x 0xx0 xxxx xxxx (such as 6000h, 7000h) with any value.");
    assert_has(report,
               "1. 011x 0xx1 xxxx xxxx with any value: a write there can select another bank");
    assert_has(report, "What ascii16-x adds 4. 0000h-3FFFh, C000h-FFFFh: ascii16 has open bus "
                       "(FFh); ascii16-x has a mirror");
    assert_has(report, "Proved for every sequence of accesses, at every ROM size up to 64 MB.");
}

Test(compare, ascii8_to_ascii_ex8)
{
    const char *report = compared("ascii8", "ascii-ex8");
    assert_has(report, "ascii-ex8 only adds to ascii8");
    assert_has(report, "8000h-9FFFh with any value but 00h: a register only on ascii-ex8. A write "
                       "there changes 4000h-BFFFh. Matters once the ROM exceeds 2 MB.");
    cr_assert_null(
        strstr(shell("bankmap compare ascii8 ascii-ex8 --size 2M").out, "a register only"));
}

Test(compare, ascii8_to_74x670)
{
    const char *report = compared("ascii8", "74x670");
    assert_has(report,
               "Write to 6000h-7FFFh even with any value. - First set every bank at 4000h-BFFFh");
    assert_has(report, "6000h-7FFFh odd with the values 00h-7Fh: a write there can select another "
                       "bank at 4000h-BFFFh. ascii8 latches D; 74x670 latches [15:8] = D.");
}

Test(compare, an_arrangement_that_one_lacks_makes_them_incompatible)
{
    put_text("reversed.ini", "[mapper]\nextends = ascii8\n[register bank0..3]\nwrite = 7800h-7FFFh "
                             "| 7000h-77FFh | 6800h-6FFFh | 6000h-67FFh\n");
    assert_has(compared("ascii8", "reversed.ini"),
               "reversed is incompatible with ascii8: with a ROM of 16 KB, the writes of ascii8 "
               "can never put bank");
    assert_has(compared("ascii8", "ascii16"), "ascii16 is incompatible with ascii8");
    assert_has(compared("ascii8", "konami-scc"), "konami-scc is incompatible with ascii8");
    assert_has(compared("ascii8", "x16"), "can never put bank 0 at 4000h-5FFFh on both.");
    assert_has(compared("neo-8", "74x670"), "74x670 is incompatible with neo-8");
    assert_has(shell("bankmap compare ascii8 x16 --json").out,
               "\"verdict\": \"conditional\", \"incompatible\": true");
    assert_has(compared("konami", "konami-scc"),
               "To run on both - Write to 7000h-77FFh, 9000h-97FFh, B000h-B7FFh with any value.");
}

Test(compare, ram_that_holds_the_image_is_rom_until_it_is_written)
{
    assert_has(compared("ascii8", "ese2-ram"),
               "Write to 6000h-7FFFh with the values 00h-7Fh. - First set every bank");
}

Test(compare, on_mbc1_writing_0_selects_bank_1)
{
    assert_has(compared("gb-mbc1", "gb-mbc5"),
               "writing 0 to 2000h selects bank 1 on gb-mbc1, and bank 0 on gb-mbc5");
}

Test(compare, a_mode_write_takes_the_blame_from_the_bank_writes_after_it)
{
    put_text("b.ini", "[mapper]\nextends = ascii16\n[register lock]\nwrite = 5000h\n[register "
                      "bank0]\nwrite = 6000h-67FFh if not lock[4]\n");
    const char *report = compared("ascii16", "b.ini");
    assert_has(report, "Write to 6000h-67FFh, 7000h-77FFh with any value.");
    assert_has(report, "1. 5000h with the values xxx1 xxxx: a register only on b.");
}

Test(compare, the_known_pairs_get_their_verdicts_proved)
{
    static const char *const details[][2] = {
        {"unlock-3-bytes", "write AAh to 5000h, write 55h to 5000h, write A0h to 5000h"},
        {"range-needs-state", "7000h, 7800h-7FFFh with any value"},
        {"threshold-640k", "Matters once the ROM exceeds 640 KB."},
        {"4-bits", "5000h with the values 80h-FFh; 5001h with the values 40h-7Fh, C0h-FFh"},
    };
    const outcome run = shell("for d in \"$SOURCE\"/tests/pairs/*/; do bankmap compare "
                              "\"$d/a.ini\" \"$d/b.ini\" --json >r; "
                              "grep -q \"verdict.: .$(cat \"$d/verdict\")\" r && grep -q 'proved.: "
                              "true' r && echo ok; done | wc -l");
    cr_assert_str_eq(run.out, "12\n");
    for (size_t i = 0; i < BM_COUNT(details); i++) {
        const text folder = text_of("\"$SOURCE\"/tests/pairs/%s", details[i][0]);
        assert_has(compared(text_of("%s/a.ini", folder.s).s, text_of("%s/b.ini", folder.s).s),
                   details[i][1]);
    }
}

Test(compare, what_is_not_proved_says_so_first_and_is_never_identical)
{
    put_text("count.ini", "[memory rom]\ntype = rom\n[register r]\nbits = 32\nwrite = 0h -> r + "
                          "1\n[window w]\nrange = 4000h-5FFFh\nread = rom[r[31:24]]\n");
    const outcome full = shell("bankmap compare count.ini count.ini");
    const outcome hooked = shell("bankmap compare dooly dooly");
    cr_assert(full.status == 1 && hooked.status == 1);
    assert_has(full.out, "is not proved, because it needs more than the limit");
    assert_has(hooked.out, "is not proved, because the hook dooly-cipher is opaque");
    assert_has(compared("page-12", "dooly"), "Random traffic on both found a read that differs.");
    assert_has(shell("bankmap check count.ini").out, "not-checked");
}

Test(compare, with_several_mappers_the_page_has_a_matrix)
{
    shell("bankmap compare ascii8 ascii-ex8 ascii16 --html p.html");
    assert_has(
        (const char *)get_bytes("p.html").bytes,
        "<th scope=row>ascii8</th><td></td><td class=adds title=\"ascii-ex8 only adds to ascii8");
}

Test(compare, one_wrong_line_is_found)
{
    static const char *const cases[][3] = {
        {"ascii8", "[register bank2]\nwrite = 7000h-77FEh",
         "77FFh with any value: a register only on ascii8"},
        {"ascii8", "[register bank2]\nwrite = 7000h-77FFh, 1234h",
         "1234h with any value: a register only on b"},
        {"ascii8", "[register bank3]\nreset = 1", "At power-on, A000h-BFFFh shows something else"},
        {"ascii8", "[register bank3]\nreset = keep\npower = 0",
         "After a reset, A000h-BFFFh can show something else"},
        {"ascii-ex16", "[window bank1]\nread = rom[bank1[14:0]]",
         "Matters once the ROM exceeds 512 MB"},
        {"ascii-ex8", "[window bank1]\nread = rom[0] if bank1 == BEEFh\nread = rom[bank1]",
         "can never put bank BEEFh at 6000h-7FFFh"},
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
        {"super-lode-runner", "[register bank]\nwrite = 0h", "write 01h to 0000h in another slot"},
        {"coleco-megacart", "[register bank]\non-read = none", "A read there changes C000h-FFBFh"},
        {"msx-ram", "[register page2]\nread = none",
         "port FEh: msx-ram has a register that reads back"},
    };
    for (size_t i = 0; i < BM_COUNT(cases); i++) {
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
    assert_has(run.out, "Proved for every sequence");
}

Test(compare, a_device_is_told_from_a_bank)
{
    assert_has(compared("konami", "konami-scc"),
               "9800h-9FFFh: konami has its own 8 KB banks; konami-scc has a host device");
}

/* The window is too small for the unlock addresses. */
Test(compare, flash_that_no_command_reaches_is_rom)
{
    put_text("a.ini", "[mapper]\nextends = ascii16\n[memory rom]\nsize = 512K\n");
    put_text("b.ini", "[mapper]\nextends = a.ini\n[memory rom]\ntype = flash\nchip = am29f040b\n"
                      "[window low]\nrange = 0-FFh\nwrite = rom[0]\n");
    cr_assert_eq(shell("bankmap compare a.ini b.ini --size 512K").status, 0);
}

Test(compare, scattered_ports_are_named_by_their_pattern)
{
    put_text("a.ini",
             "[mapper]\nextends = ascii16\n[register bank1]\nwrite = port 0xxx xxxx xxxx xx0x\n");
    put_text("b.ini", "[mapper]\nextends = ascii16\n[register bank1]\nwrite = port 7FFDh\n");
    assert_has(compared("a.ini", "b.ini"),
               "port 0xxx xxxx xxxx xx0x except 7FFDh with any value: a register only on a");
}

Test(compare, undefined_registers_and_a_gate_do_not_keep_a_mapper_from_equalling_itself)
{
    const outcome run = shell("bankmap compare 74x670 74x670");
    cr_assert_eq(run.status, 0);
    assert_has(run.out, "are identical. Proved");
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
