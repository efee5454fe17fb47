#include "support/support.h"

#include <bankmap/msx.h>
#include <dlfcn.h>

#define BASE "[memory rom]\ntype = rom\n[register r]\nwrite = 6000h -> D\n"
#define WINDOW "[window w]\nrange = 4000h-7FFFh\n"

Test(loader, errors_name_the_file_the_line_and_the_cause)
{
    static const char *const cases[][2] = {
        {"", "x.ini: the file is empty"},
        {"; only a comment\n", "x.ini: the file is empty"},
        {"[maper]\n", "x.ini:1: unknown section 'maper'; did you mean 'mapper'?"},
        {"[mapper]\ntitel = x\n",
         "x.ini:2: unknown key 'titel' in [mapper]; did you mean 'title'?"},
        {"title = x\n", "x.ini:1: the setting is outside any section"},
        {"[mapper\n", "x.ini:1: the section header lacks its ']'"},
        {"[mapper]\ntitle =\n", "x.ini:2: 'title' has no value"},
        {"[mapper]\ntitle = a\n  title = b\n",
         "x.ini:3: duplicate key 'title': the first is on line 2"},
        {BASE "[register R]\n", "x.ini:5: duplicate section: the first is on line 3"},
        {"[mapper]\nextends = asci16\n",
         "x.ini:2: unknown mapper 'asci16'; did you mean 'ascii16'?"},
        {"[mapper]\nextends = ascii8\nhook = 74x670-latch(bank0)\n",
         "x.ini:3: unknown hook '74x670-latch'; did you mean '74x670-latches'?"},
        {BASE, "no [window NAME] section"},
        {BASE WINDOW, "x.ini:5: [window w] needs 'read'"},
        {BASE WINDOW "read = rom[r[8]]\n", "x.ini:7: bit 8 is outside r, which has bits 7 to 0"},
        {BASE WINDOW "read = rom[s]\n", "x.ini:7: unknown register 's'"},
        {BASE WINDOW "read = rom[D]\n", "x.ini:7: D cannot be used here"},
        {BASE WINDOW "write = rom[r]\n", "x.ini:7: 'rom' is ROM"},
        {BASE WINDOW "read = rom\n[window v]\nrange = 6000h-9FFFh\nread = rom\n",
         "x.ini:9: window v overlaps window w at 6000h"},
        {BASE WINDOW "read = rom\nmirror = E000h\n",
         "x.ini:8: the mirror at E000h would run past FFFFh"},
        {BASE "reset = 100h\n", "x.ini:5: the value has a bit outside r"},
        {BASE "write = 7000h -> [8] = 1\n", "x.ini:5: bit 8 is outside r"},
        {BASE "write = 7000 -> D\n", "x.ini:5: '7000' could be decimal or hexadecimal"},
        {BASE "write = xx10 xxxx xxxx -> D\n", "x.ini:5: the pattern has 12 bits"},
        {BASE "write = 7FFFh-7000h\n", "x.ini:5: the range ends before it starts"},
        {BASE "write = #7000 #5000-#57FF\n",
         "x.ini:5: '#5000-#57FF' could be a number or a comment"},
        {BASE "write = 7000h;7800h-7FFFh\n", "x.ini:5: ';7800h-7FFFh' would be dropped"},
        {BASE "write = 7000h -> [3:0] = D;[7] = 1\n", "x.ini:5: ';[7] = 1' would be dropped"},
        {BASE "bits = 4;reset = 1\n", "x.ini:5: ';reset = 1' would be dropped"},
        {BASE WINDOW "read = rom[r];if r[7]\n", "x.ini:7: ';if r[7]' would be dropped"},
        {BASE WINDOW "read = rom[r, 00001]\n", "x.ini:7: the constant's width is unclear"},
        {BASE WINDOW "read = rom[r, 00h]\n", "x.ini:7: the constant's width is unclear"},
        {BASE "read = 7000h -> 0000, r[3:0]\n", "x.ini:5: the constant's width is unclear"},
        {BASE WINDOW "read = rom if r == 0011\n",
         "x.ini:7: '0011' could be decimal or binary; write 11 or 0b0011"},
        {"[memory m]\ntype = ram\nsize = 0.2501K\n", "x.ini:3: the size is not a whole number"},
        {BASE WINDOW "read = rom if r[0] or r[1]\n", "there is no 'or': repeat the line"},
        {BASE WINDOW "read = r[7] ? rom[1] : rom[0]\n", "the first line that holds applies"},
        {BASE WINDOW "read = rom[r & 1Fh]\n", "keep bits with a slice: 'D[4:0]'"},
        {BASE WINDOW "read = rom[r << 1]\n", "place bits with slices and commas"},
        {"[memory f]\ntype = flash\nchip = s29gl064\n",
         "x.ini:3: unknown chip 's29gl064'; did you mean 's29gl064n'?"},
    };
    for (size_t i = 0; i < BM_COUNT(cases); i++) {
        bankmap_error error;
        cr_assert_null(bankmap_spec_parse("x.ini", cases[i][0], strlen(cases[i][0]), NULL, &error),
                       "%s", cases[i][0]);
        assert_has(error.message, cases[i][1]);
    }
}

Test(loader, bad_files_exit_2)
{
    static const char *const cases[][2] = {
        {"mkdir d.ini; bankmap show d.ini", "d.ini: is a directory"},
        {"bankmap show gone.ini", "gone.ini: cannot open"},
        {"bankmap show ascii16x", "did you mean 'ascii16-x'?"},
        {"printf '[mapper]\\nextends=b.ini' >a.ini; printf '[mapper]\\nextends=./a.ini' >b.ini; "
         "bankmap show a.ini",
         "b.ini:2: the files extend each other in a cycle"},
        {"bankmap show /dev/zero", "the limit is 256 KB"},
        {"printf '[mapper]\\ntitle = %0300d' >l.ini; bankmap show l.ini",
         "l.ini:2: the setting is too long"},
        {"printf '[mapper]\\n\\0\\0\\0title = x' >n.ini; bankmap show n.ini", "n.ini:2:"},
        {"seq -f '[register r%g]' 17 >m.ini; bankmap show m.ini",
         "m.ini:17: too many [register] sections: the limit is 16"},
        {": >e.rom; echo mapper ascii8 | bankmap replay - --rom e.rom",
         "e.rom: the image is empty"},
        {"echo mapper ascii8 | bankmap replay - --rom .", "is a directory"},
    };
    for (size_t i = 0; i < BM_COUNT(cases); i++) {
        assert_refuses(cases[i][0], cases[i][1]);
    }
}

Test(loader, a_file_gives_the_same_result_however_it_is_saved)
{
    static const char *const changes[] = {
        "sed 's/$/\\r/'",
        "tr '\\n' '\\r'",
        "sed 's/^/   /'",
        "tr ' ' '\\t' | sed '/^title/s/\\t/ /g'",
        "head -c -1",
        "sed 's/$/ ; \\x93\\xfa\\x95\\x5c caf\\xe9/'",
        "sed 's/$/  # note: a = b/'",
        "(printf '\\357\\273\\277'; cat)",
        "iconv -t UTF-16",
        "iconv -t UTF-16LE",
        "iconv -t UTF-16BE",
        "sed -E 's/^[a-z]+ +=|^.[a-z]+[] ]/\\U&/'",
        "(printf ';%0500d range = 1\\n'; cat)",
        "sed 's/ *= /=/'",
        "sed -E 's/^([a-z]+ +=) (.*)/\\1 \"\\2\"/'",
    };
    const outcome clean =
        shell("bankmap show 74x670 --ini > clean; cp clean m.ini; bankmap show m.ini --json");
    assert_has(clean.out, "\"title\": \"74x670 16-bit ASCII-8\"");
    for (size_t i = 0; i < BM_COUNT(changes); i++) {
        const outcome run = shell("cat clean | %s > m.ini; bankmap show m.ini --json", changes[i]);
        cr_assert_str_eq(run.out, clean.out, "%s: %s", changes[i], run.err);
    }
}

Test(loader, numbers_and_sizes_are_taken_as_people_type_them)
{
    static const char *const addresses[] = {
        "0x6000", "6000h", "6000H", "$6000", "#6000", "&H6000", "0110 0000 0000 0000"};
    static const char *const sizes[] = {"16K", "16 KB", "16kib", "16384", "4000h"};
    for (size_t i = 0; i < BM_COUNT(addresses); i++) {
        const bankmap_spec *spec = spec_from(
            text_of("[MEMORY m]\nType = RAM\nsize = %s\n[register r]\nwrite = %s -> d\n" WINDOW
                    "read = M[R]\n",
                    sizes[i % BM_COUNT(sizes)], addresses[i])
                .s);
        cr_assert(spec->decoders[0].first == 0x6000 && spec->decoders[0].last == 0x6000, "%s",
                  addresses[i]);
        cr_assert_eq(spec->memories[0].size, 0x4000);
    }
}

Test(loader, a_variant_replaces_the_lines_of_a_key_and_keeps_the_rest)
{
    bankmap *m = cartridge_of(
        spec_from("[mapper]\nextends = ASCII-EX16\n[register bank0]\nwrite = 5000h\n"), MB);
    bankmap_write(m, 0x5000, 2);
    bankmap_write(m, 0x6000, 3);
    bankmap_write(m, 0x7000, 4);
    assert_shows(m, 0x4000, 2 * 16 * KB);
    assert_shows(m, 0x8000, 4 * 16 * KB);
    cr_assert_str_eq(bankmap_spec_of(m)->name, "test");
}

Test(loader, mappers_answer_to_their_openmsx_names)
{
    static const char *const names[][2] = {
        {"KonamiSCC", "konami-scc"},      {"8kB", "generic-8k"}, {"R-Type", "r-type"},
        {"ASCII16-X", "ascii16-x"},       {"NEO-8", "neo-8"},    {"KoeiSRAM32", "koei-sram32"},
        {"GameMaster2", "game-master-2"}, {"Page12", "page-12"}, {"Zemina90in1", "zemina-90-in-1"},
    };
    for (size_t i = 0; i < BM_COUNT(names); i++) {
        cr_assert_str_eq(spec_named(names[i][0])->name, names[i][1]);
    }
}

Test(loader, a_chip_can_be_the_users_own)
{
    put_text("chip.ini",
             "[chip]\nextends = sst39sf040\ntitle = SST39SF010\nsize = 128K\nid = 00h: BF B5\n");
    put_text("m.ini", "[mapper]\nextends = x16\n[memory flash]\nchip = chip.ini\n");
    rig *r = rig_for(spec_named("m.ini"), (size_t)128 * KB, BANKMAP_TYPICAL);
    play(r,
         "w 1 01; w D555 AA; w 1 00; w EAAA 55; w 1 01; w D555 90; w 1 00; r C000 BF; r C001 B5");
}

Test(loader, a_comment_that_lacks_its_space_is_still_one)
{
    static const char *const comments[] = {
        ";bank register", " #bank",       " #1 of two", " #add more",
        ";8 bit latch",   ";if set, RAM", ";",          ";\xE6\x97\xA5 1"};
    for (size_t i = 0; i < BM_COUNT(comments); i++) {
        const bankmap_spec *spec =
            spec_from(text_of("[mapper]\nextends = ascii16%s\n[register bank0]\n"
                              "reset = 01%s\nwrite = 5000h%s\n",
                              comments[i], comments[i], comments[i])
                          .s);
        cr_assert(spec->registers[0].reset == 1 && spec->decoders[0].first == 0x5000 &&
                      spec->decoder_count == 2,
                  "%s", comments[i]);
    }
}

#define WIDE "\xE3\x80\x80"

Test(loader, titles_and_paths_stay_as_they_are_written)
{
    static const char *const titles[][2] = {
        {"\"Mapper # 2\"", "Mapper # 2"},
        {"'A ; B' ; a comment", "A ; B"},
        {"\"A\";a comment", "A"},
        {"The \"No # 1\" board # a comment", "The \"No # 1\" board"},
        {"A;B #2", "A;B #2"},
        {WIDE "A" WIDE "B" WIDE "; a comment", "A" WIDE "B"},
    };
    for (size_t i = 0; i < BM_COUNT(titles); i++) {
        cr_assert_str_eq(
            spec_from(text_of("[mapper]\nextends = ascii8\ntitle" WIDE "=%s", titles[i][0]).s)
                ->title,
            titles[i][1]);
    }
    put_text("a" WIDE "b;c #2.ini", "[mapper]\nextends = ascii8\nopen-bus" WIDE "=" WIDE "7\n");
    cr_assert_eq(spec_from("[mapper]\nextends = a" WIDE "b;c #2.ini\n")->open_bus, 7);
}

Test(loader, only_near_names_are_suggested)
{
    static const char *const far[] = {
        "bankmap show gameboy",   "bankmap show nes",
        "bankmap frobnicate",     "bankmap list --colour",
        "bankmap replay x --foo", "printf '[mapper]\\nauthor = me' >a.ini; bankmap show a.ini"};
    for (size_t i = 0; i < BM_COUNT(far); i++) {
        const outcome run = shell("%s", far[i]);
        cr_assert(run.status == 2 && !strstr(run.err, "did you mean"), "%s", run.err);
    }
    assert_refuses("bankmap show konami_scc", "did you mean 'KonamiSCC'?");
    assert_refuses("bankmap replay x --verb", "did you mean '--verbose'?");
}

Test(loader, the_limit_on_a_setting_is_that_of_the_inih_in_use)
{
    int *line_size = dlsym(dlopen(NULL, RTLD_NOW), "ini_max_line");
    if (!line_size) {
        cr_skip_test("only Debian's inih can be given shorter lines at run time");
    }
    bankmap_error error;
    *line_size = 100;
    const text ini = text_of("[mapper]\nextends = ascii8\ntitle = %090d", 0);
    cr_assert(kept(bankmap_spec_parse("x.ini", ini.s, strlen(ini.s) - 1, NULL, NULL)));
    cr_assert_null(bankmap_spec_parse("x.ini", ini.s, strlen(ini.s), NULL, &error));
    assert_has(error.message, "the limit is 97 bytes");
}

Test(loader, the_null_from_a_failed_load_can_be_passed_on)
{
    uint64_t storage[BANKMAP_INSTANCE_SIZE / sizeof(uint64_t)];
    bankmap_error error;
    const bankmap_spec *spec = bankmap_spec_load("typo", NULL, NULL);
    bankmap *m = bankmap_create(spec, NULL, &error);
    cr_assert(!m && error.status == BANKMAP_BAD_ARGUMENT && !bankmap_spec_load(NULL, NULL, NULL));
    cr_assert_eq(bankmap_init(&m, storage, sizeof storage, spec, &(bankmap_setup){0}),
                 BANKMAP_BAD_ARGUMENT);
    cr_assert(bankmap_capacity(spec) == 0 && bankmap_memory_size(spec, 0, KB) == 0 &&
              bankmap_granularity(spec) == 0 && bankmap_interest_in(spec, 0, 1) == 0 &&
              bankmap_find_register(bankmap_spec_of(m), "bank0") == BANKMAP_NONE);
    bankmap_on_change(m, NULL, NULL);
    bankmap_on_direct(m, NULL, NULL);
    bankmap_on_warning(m, NULL, NULL);
    bankmap_set_clock(m, NULL, NULL, BANKMAP_TYPICAL);
    cr_assert(!bankmap_attach(m, "scc", NULL) && !bankmap_msx_insert(NULL, 0, 0, m) &&
              !bankmap_load_save_file(m, "x.sav", NULL, NULL) &&
              !bankmap_save_file(m, "x.sav", NULL));
}
