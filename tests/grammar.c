/* What each form of the description language means. */
#include "support/support.h"

#define ROM "[memory rom]\ntype = rom\n"
#define RAM "[memory ram]\ntype = ram\nsize = 64K\n"
#define WINDOW "[window w]\nrange = 4000h-5FFFh\n"

enum { BANK = 8 * KB };

/* `show --c` prints all that a spec means, and none of how it was written. */
static void assert_same(const char *short_form, const char *long_form)
{
    shell("mkdir -p a b");
    put_text("a/m.ini", short_form);
    put_text("b/m.ini", long_form);
    const outcome run =
        shell("bankmap show a/m.ini --c >a.c && bankmap show b/m.ini --c | diff - a.c");
    cr_assert_eq(run.status, 0, "%s%s%s", short_form, run.out, run.err);
}

static void assert_rejected(const char *ini, const char *message)
{
    bankmap_error error;
    cr_assert_null(bankmap_spec_parse("x.ini", ini, strlen(ini), NULL, &error), "%s", ini);
    assert_has(error.message, message);
}

Test(grammar, a_row_is_its_sections_written_out)
{
    assert_same(ROM "[register b1..2]\nreset = *\nwrite = 6000h-67FFh | 7000h-77FFh even -> [3:0] "
                    "= D if b*[7]\n"
                    "write = port 10h | 11h\nread = none | 5000h if b1 == *\n"
                    "[window w1..2]\nrange = 4000h-7FFFh | 8000h-BFFFh\nread = rom[b*]\n[window "
                    "w2]\nmirror = 0h\n",
                ROM "[register b1]\nreset = 1\nwrite = 6000h-67FFh even -> [3:0] = D if "
                    "b1[7]\nwrite = port 10h\n"
                    "[register b2]\nreset = 2\nwrite = 7000h-77FFh even -> [3:0] = D if "
                    "b2[7]\nwrite = port 11h\n"
                    "read = 5000h if b1 == 2\n[window w1]\nrange = 4000h-7FFFh\nread = rom[b1]\n"
                    "[window w2]\nrange = 8000h-BFFFh\nread = rom[b2]\nmirror = 0h\n");
    assert_same(
        ROM "[register b0..1]\nwrite = 6000h -> ~D | 7000h -> A if b0\n" WINDOW "read = rom\n", ROM
        "[register b0]\nwrite = 6000h -> ~D if b0\n[register b1]\nwrite = 7000h -> A if b0\n" WINDOW
        "read = rom\n");
    assert_rejected(ROM "[register b0..2]\nwrite = 6000h | 7000h\n",
                    "x.ini:4: the row has 3 names, but '|' gives fewer values");
    assert_rejected(ROM "[register b3..0]\n", "x.ini:3: a row counts upward");
    assert_rejected(ROM "[register b0..1]\nbits = 4\n[register b1]\nbits = 5\n",
                    "x.ini:6: duplicate key 'bits'");
}

Test(grammar, read_write_is_two_lines_that_a_variant_replaces_apart)
{
    put_text("base.ini",
             RAM "[register r]\nread-write = port FCh\n" WINDOW "read-write = ram[r]\n");
    assert_same("[mapper]\nextends = ../base.ini\n[window w]\nwrite = ram[0]\n",
                RAM "[register r]\nwrite = port FCh\nread = port FCh\n" WINDOW
                    "read = ram[r]\nwrite = ram[0]\n");
}
