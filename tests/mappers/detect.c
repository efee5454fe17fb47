#include "support/random.h"
#include "support/support.h"

#include <bankmap/msx.h>

#include <stdlib.h>

/* Noise, as packed graphics would be, with code in hexadecimal after the header. */
static uint8_t *image_with(size_t size, const char *code)
{
    uint8_t *image = kept(malloc(size));
    dice d = {.seed = size};
    for (size_t i = 0; i < size; i++) {
        image[i] = (uint8_t)roll(&d, 256);
    }
    image[0] = 'A';
    image[1] = 'B';
    uint8_t *next = image + 0x20;
    for (char *end = NULL; *code != '\0'; code = end) {
        *next++ = (uint8_t)strtoul(code, &end, 16);
    }
    return image;
}

/* The image's first `content` KB, then padding, or with a negative `fill` repeats of them. */
static uint8_t *dumped(uint8_t *image, size_t content, size_t size, int fill)
{
    for (size_t i = content * KB; i < size * KB; i++) {
        image[i] = fill < 0 ? image[i - content * KB] : (uint8_t)fill;
    }
    return image;
}

static bankmap_detection detect(const uint8_t *image, size_t size)
{
    bankmap_detection found;
    cr_assert(bankmap_msx_detect(image, size, &found, NULL));
    return found;
}

Test(detect, a_signature_decides_at_either_place)
{
    static const char *const cases[][2] = {
        {"ASCII16X", "ascii16-x"},  {"ROM_NEO8", "neo-8"},     {"ROM_NE16", "neo-16"},
        {"ROM_ASC8", "ascii8"},     {"ROM_AS16", "ascii16"},   {"ROM_KON4", "konami"},
        {"ROM_KON5", "konami-scc"}, {"ROM_YAM8", "yamanooto"}, {"ROM_16P2", "page-2"},
        {"ROM_32P1", "page-12"},    {"ROM_48P0", "page-012"},  {"ROM_64P0", "page-0123"},
    };
    for (size_t i = 0; i < BM_COUNT(cases); i++) {
        uint8_t *image = image_with((size_t)128 * KB, "3E 01 32 00 50");
        memcpy(image + 0x10 + i % 2 * 0x4000, cases[i][0], 8);
        const bankmap_detection found = detect(image, (size_t)128 * KB);
        cr_assert(strcmp(found.mapper, cases[i][1]) == 0 && !found.is_guess, "%s gave %s",
                  cases[i][0], found.mapper);
    }
}

#define STORE(high) " 3E 01 32 00 " #high
#define SCC STORE(50) STORE(70) STORE(90) STORE(B0)

Test(detect, the_code_and_the_size_give_a_guess_and_a_runner_up)
{
    static const struct {
        uint32_t kilobytes;
        const char *code, *mapper;
    } cases[] = {
        {128, STORE(60) STORE(68) STORE(70) STORE(78), "ascii8"},
        {256, STORE(68) STORE(70) STORE(78) " 3E 3F 32 00 90 3E 3F 32 00 90", "ascii8"},
        {128, STORE(70) STORE(70), "ascii16"},
        {128, STORE(60), "ascii16"},
        {64, STORE(60) " 3E 01 32 FF 77", "ascii16"},
        {128, STORE(60) STORE(80) STORE(A0), "konami"},
        {512, SCC SCC STORE(68) STORE(78), "konami-scc"},
        {2048, SCC SCC, "yamanooto"},
        {128, "21 00 68 77 21 00 78 36 05", "ascii8"},
        {8192, STORE(60) STORE(68) STORE(70) STORE(78) STORE(80) STORE(88) STORE(90) STORE(98),
         "ascii-ex8"},
        {8192, STORE(60) STORE(70) STORE(80) STORE(90), "ascii-ex16"},
        {8192, "21 47 61 75" STORE(70) STORE(71), "ascii16-x"},
        {65536, "21 00 01 22 00 60 21 00 01 22 00 68 21 00 01 22 00 70 21 00 01 22 00 78",
         "74x670"},
    };
    for (size_t i = 0; i < BM_COUNT(cases); i++) {
        const size_t size = (size_t)cases[i].kilobytes * KB;
        const bankmap_detection found = detect(image_with(size, cases[i].code), size);
        cr_expect_str_eq(found.mapper, cases[i].mapper, "case %zu: %s: %s", i, found.mapper,
                         found.evidence);
        cr_assert(found.is_guess && found.runner_up && strstr(found.evidence, found.runner_up));
    }
}

Test(detect, it_says_when_it_has_no_evidence)
{
    uint8_t *empty = kept(calloc(128, KB));
    assert_has(detect(empty, (size_t)128 * KB).evidence, "a blind guess");
    assert_has(detect(empty, (size_t)64 * KB).evidence, "no mapper");
    cr_assert_str_eq(detect(image_with((size_t)32 * KB, STORE(60)), (size_t)32 * KB).mapper,
                     "mirrored");
}

Test(detect, padding_and_repeats_do_not_count)
{
    static const struct {
        size_t content, size;
        int fill;
        uint8_t init_page;
        const char *code, *mapper;
    } cases[] = {
        {32, 32, 0, 0x40, "", "mirrored"},
        {32, 64, 0xFF, 0x40, "", "page-12"},
        {32, 128, -1, 0x40, "", "page-12"},
        {16, 64, 0, 0x80, "", "page-2"},
        {48, 48, 0, 0x40, "", "mirrored"},
        {48, 256, 0xFF, 0x40, "", "page-123"},
        {32, 32, 0, 0x01, "", "mirrored"},
        {32, 32, 0, 0xC0, "", "page-12"},
        {48, 48, 0, 0x40, STORE(60) STORE(70), "ascii16"},
        {32, 128, 0xFF, 0x40, STORE(70), "ascii16"},
        {512, 2048, -1, 0x40, SCC, "konami-scc"},
        {256, 1024, 0xFF, 0x40, SCC, "konami-scc"},
    };
    for (size_t i = 0; i < BM_COUNT(cases); i++) {
        uint8_t *image = image_with(cases[i].size * KB, cases[i].code);
        memset(image + 2, 0, 14);
        image[3] = cases[i].init_page;
        const bankmap_detection found = detect(
            dumped(image, cases[i].content, cases[i].size, cases[i].fill), cases[i].size * KB);
        cr_expect_str_eq(found.mapper, cases[i].mapper, "case %zu: %s: %s", i, found.mapper,
                         found.evidence);
    }
}

Test(detect, a_basic_program_is_in_page_2_alone)
{
    static const uint8_t image[16 * KB] = {'A', 'B', [8] = 0x10, 0x80};
    cr_assert_str_eq(detect(image, sizeof image).mapper, "page-2");
}

Test(detect, flash_commands_point_to_a_mapper_that_takes_them)
{
#define UNLOCK " 3E AA 32 AA 4A 3E 55 32 55 45"
    static const char *const cases[][2] = {
        {STORE(60) STORE(70) UNLOCK, "ascii16-x"},
        {STORE(60) STORE(68) STORE(70) STORE(78) UNLOCK, "ascii8"},
        {SCC UNLOCK, "konami-scc"},
        {SCC " 3E 10 32 FF 7F" UNLOCK, "yamanooto"},
    };
    for (size_t i = 0; i < BM_COUNT(cases); i++) {
        const bankmap_detection found =
            detect(image_with((size_t)256 * KB, cases[i][0]), (size_t)256 * KB);
        cr_expect_str_eq(found.mapper, cases[i][1], "%s", found.evidence);
    }
}

Test(detect, data_does_not_outvote_start_up_code)
{
    uint8_t *image = image_with((size_t)512 * KB, SCC);
    for (size_t i = 0; i < 3000; i++) {
        const uint8_t like_a_store[] = {0x01, 0x00, (uint8_t)(0x60 + 0x20 * (i % 3)), 0x02};
        memcpy(image + 0x10000 + 16 * i, like_a_store, sizeof like_a_store);
    }
    cr_assert_str_eq(detect(image, (size_t)512 * KB).mapper, "konami-scc");
}
