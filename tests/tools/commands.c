#include "support/support.h"

Test(commands, each_has_help_and_a_version)
{
    static const char *const commands[] = {"bankmap",        "bankmap list",    "bankmap show",
                                           "bankmap check",  "bankmap compare", "bankmap replay",
                                           "bankmap detect", "bankmap export",  "bankmap-bench"};
    for (size_t i = 0; i < BM_COUNT(commands); i++) {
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
        {"touch mine.ini; bankmap show mine", "did you mean 'mine.ini'?"},
        {"bankmap show", "too few arguments"},
        {"bankmap replay x --maper y", "did you mean '--mapper'?"},
        {"bankmap compare ascii8 ascii16 --size big", "--size: expected"},
        {"bankmap list >/dev/full", "cannot write the output"},
        {"bankmap-bench --only nothing ascii8", "no workload"},
    };
    for (size_t i = 0; i < BM_COUNT(cases); i++) {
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

Test(commands, the_list_is_grouped_and_can_be_filtered)
{
    const outcome run = shell("bankmap list KONAMI");
    assert_has(run.out, "-- megaroms -- konami 256 KB Konami konami-scc");
    cr_assert(strstr(run.out, "-- flash --") && !strstr(run.out, "ascii8"));
    assert_has(shell("bankmap list | head -n2").out, "-- proposals -- 74x670");
    assert_has(shell("bankmap list game-boy --json").out, "\"kind\": \"other-machines\"");
    cr_assert_eq(shell("bankmap list nonesuch").status, 1);
}
