#include "support/support.h"

Test(commands, each_has_help_and_a_version)
{
    static const char *const commands[] = {"bankmap",        "bankmap list",    "bankmap show",
                                           "bankmap check",  "bankmap compare", "bankmap replay",
                                           "bankmap detect", "bankmap export",  "bankmap-bench"};
    for (size_t i = 0; i < COUNT(commands); i++) {
        const outcome run = shell("%s --help && %s --version", commands[i], commands[i]);
        cr_assert_eq(run.status, 0);
        assert_has(run.out, text_of("usage: %s", commands[i]).s);
        assert_has(run.out, "bankmap " PROJECT_VERSION);
    }
}

Test(commands, bad_usage_exits_2_with_a_hint)
{
    static const char *const cases[][2] = {
        {"bankmap", "usage: bankmap"},
        {"bankmap compair", "did you mean 'compare'?"},
        {"bankmap show", "too few arguments"},
        {"bankmap replay x --maper y", "did you mean '--mapper'?"},
        {"bankmap compare ascii8 ascii16 --size big", "--size: expected"},
        {"bankmap list >/dev/full", "cannot write the output"},
        {"bankmap-bench --only nothing ascii8", "no workload"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_refuses(cases[i][0], cases[i][1]);
    }
}

Test(commands, show_draws_windows_mirrors_registers_reset_and_capacity)
{
    const char *map = shell("bankmap show ascii16-x").out;
    assert_has(map, "| mirror of 8000h-BFFFh | | register bank1 at 2000h-2FFFh |");
    assert_has(map, "| window page1; after reset: flash bank 0 |");
    assert_has(map, "Capacity 64 MB");
}

Test(commands, every_mapper_is_listed_shown_and_checked_as_json)
{
    const outcome run = shell(
        "names=$(bankmap list | cut -d' ' -f1); (bankmap list --json; for m in $names; do bankmap "
        "show $m --json; done;"
        "bankmap check $names --json) | grep -c '^[]}]'; ls \"$SOURCE\"/configs/[0-9]*/*.ini | wc "
        "-l");
    size_t count = 0;
    while (bankmap_builtin_name(count)) {
        count++;
    }
    cr_assert_str_eq(run.out, text_of("%zu\n%zu\n", count + 2, count).s);
}

Test(commands, the_benchmark_runs_and_its_checksums_agree)
{
    const outcome run = shell("bankmap-bench --quick && bankmap-bench --quick x16 msx-ram "
                              "konami-scc yamanooto zemina-90-in-1 page-12 --csv");
    cr_assert_eq(run.status, 0, "%s", run.err);
    assert_has(run.out, "74x670: RAM writes");
    assert_has(run.out, "ascii16-x: flash polling");
    assert_has(run.out, "\"msx-ram\",\"switches only\",\"library, general\"");
}

Test(commands, the_benchmark_finds_switches_that_take_several_writes)
{
    put_text("serial.ini",
             "[memory rom]\ntype = rom\n[register shift]\nbits = 5\nreset = 10h\n"
             "write = 8000h-FFFFh -> D[0], shift[4:1] if not D[7] and not shift[0]\n"
             "write = 8000h-FFFFh -> 10h if D[7]\nwrite = 8000h-FFFFh -> 10h if shift[0]\n"
             "[register bank]\nwrite = E000h-FFFFh -> D[0], shift[4:1] if not D[7] and shift[0]\n"
             "[window w]\nrange = 8000h-BFFFh\nread = rom[bank]\n");
    const outcome run = shell("bankmap-bench --quick --only switch --csv serial.ini ascii8");
    cr_assert_eq(run.status, 0, "%s", run.err);
    assert_has(run.out, "\"serial\",\"switches only\",\"library, general\"");
    assert_has(run.out, "\"RAM mapper switches\",\"library, through slots\",\"conventional MSX\"");
    assert_has(run.out, "\"switches, any value\",\"host's 8 KB table\",\"conventional MSX\"");
}

Test(commands, the_benchmark_takes_any_trace)
{
    const outcome run = shell(
        "for t in core/74x670 core/ascii16-x flash/ascii16-x-save core/ascii-ex8; do "
        "bankmap-bench --quick --json --trace \"$SOURCE/tests/traces/$t.trace\" || exit 1; done");
    cr_assert_eq(run.status, 0, "%s", run.err);
    assert_has(run.out, "\"workload\": \"ascii16-x-save.trace\"");
}
