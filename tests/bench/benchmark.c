#include "support/support.h"

Test(benchmark, it_runs_and_its_checksums_agree)
{
    const outcome run = shell("bankmap-bench --quick && bankmap-bench --quick x16 msx-ram "
                              "konami-scc yamanooto zemina-90-in-1 page-12 --csv");
    cr_assert_eq(run.status, 0, "%s", run.err);
    assert_has(run.out, "74x670: RAM writes");
    assert_has(run.out, "ascii16-x: flash polling");
    assert_has(run.out, "\"msx-ram\",\"switches only\",\"library, general\"");
}

Test(benchmark, it_finds_switches_that_take_several_writes)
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

Test(benchmark, it_takes_any_trace)
{
    const outcome run = shell(
        "for t in core/74x670 core/ascii16-x flash/ascii16-x-save core/ascii-ex8; do "
        "bankmap-bench --quick --json --trace \"$SOURCE/tests/traces/$t.trace\" || exit 1; done");
    cr_assert_eq(run.status, 0, "%s", run.err);
    assert_has(run.out, "\"workload\": \"ascii16-x-save.trace\"");
}
