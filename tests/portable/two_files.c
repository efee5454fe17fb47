/* Runs traces with only bankmap.c and bankmap.h, and then, where there are files, stores a save
 * under a name that is not ASCII: two_files TRACE... It reads traces only as this project writes
 * them. */
#include "bankmap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_IMAGE = 64 << 20 };

typedef struct bench {
    bankmap_spec *spec;
    bankmap *cart;
    size_t size;
    uint64_t now;
    unsigned long checked;
} bench;

static uint8_t *image;

static uint64_t tell_time(void *context)
{
    return ((const bench *)context)->now;
}

static bool start(bench *b, const char *size)
{
    char *unit = NULL;
    b->size = strtoul(size, &unit, 10);
    b->size <<= *unit == 'M' ? 20 : 10;
    return b->size <= LARGEST_IMAGE;
}

static bool make_step(bench *b, const char *command, const char *first, const char *second)
{
    char *rest = NULL;
    const uint16_t address = (uint16_t)strtoul(first, NULL, 16);
    const uint8_t value = (uint8_t)strtoul(second, &rest, 16);
    if (strcmp(command, "r") == 0 || strcmp(command, "in") == 0) {
        const uint8_t got =
            command[0] == 'r' ? bankmap_read(b->cart, address) : bankmap_in(b->cart, address);
        b->checked += rest != second;
        return rest == second ||
               ((got ^ value) & (*rest == '/' ? strtoul(rest + 1, NULL, 16) : 0xFF)) == 0;
    }
    if (strcmp(command, "w") == 0) {
        bankmap_write(b->cart, address, value);
    } else if (strcmp(command, "out") == 0) {
        bankmap_out(b->cart, address, value);
    } else if (strcmp(command, "snoop") == 0) {
        bankmap_snoop(b->cart, address, value);
    } else if (strcmp(command, "fetch") == 0) {
        bankmap_fetch(b->cart, address);
    } else if (strcmp(command, "wait") == 0) {
        const uint64_t microseconds =
            strtoul(first, &rest, 10) * (uint64_t)(strchr(first, 'u') ? 1 : 1000);
        b->now += microseconds * (*rest == 's' ? 1000000 : 1000);
    } else {
        (strcmp(command, "reset") == 0 ? bankmap_reset : bankmap_power_cycle)(b->cart);
    }
    return true;
}

/* Adds the reads that it checked. A trace whose image is a file, or is too large, has none. */
static bool replay(FILE *file, unsigned long *checked)
{
    bench b = {0};
    bool passed = true;
    bool fits = true;
    for (char line[4096]; passed && fits && fgets(line, sizeof line, file);) {
        char words[3][64] = {"", "", ""};
        line[strcspn(line, "#")] = '\0';
        if (sscanf(line, "%63s %63s %63s", words[0], words[1], words[2]) < 1) {
            continue;
        }
        if (strcmp(words[0], "mapper") == 0) {
            b.spec = bankmap_spec_load(words[1], NULL, NULL);
        } else if (strcmp(words[0], "rom") == 0) {
            fits = strcmp(words[1], "pattern") == 0 && start(&b, words[2]);
        } else {
            if (!b.cart) {
                b.cart = bankmap_create(
                    b.spec,
                    &(bankmap_setup){.image = b.size != 0 ? image : NULL, .image_size = b.size},
                    NULL);
                bankmap_set_clock(b.cart, tell_time, &b, BANKMAP_TYPICAL);
            }
            passed = b.cart && make_step(&b, words[0], words[1], words[2]);
        }
    }
    bankmap_destroy(b.cart);
    bankmap_spec_free(b.spec);
    *checked += b.checked;
    return passed;
}

static bool has_slots_and_ram(void)
{
    bankmap_msx *msx = bankmap_msx_create(0, NULL);
    bankmap_spec *spec = bankmap_msx_ram_spec((size_t)128 << 10, NULL);
    bankmap *ram = bankmap_create(spec, NULL, NULL);
    bool works = ram && bankmap_msx_insert(msx, 0, 0, ram);
    if (works) {
        bankmap_msx_out(msx, 0xFE, 5);
        bankmap_msx_write(msx, 0x8000, 0x42);
        bankmap_msx_out(msx, 0xFD, 8 + 5);
        works = bankmap_msx_read(msx, 0x4000) == 0x42 && bankmap_msx_in(msx, 0xFE) == (0xF8 | 5);
    }
    bankmap_msx_destroy(msx);
    bankmap_destroy(ram);
    bankmap_spec_free(spec);
    return works;
}

#ifndef BANKMAP_NO_FILES
static bool keeps_a_save(void)
{
    static const char path[] = "\xE3\x82\xBB\xE3\x83\xBC\xE3\x83\x96-\xC3\xA9.sav";
    const bankmap_setup setup = {.image = image, .image_size = (size_t)128 << 10};
    bankmap_spec *spec = bankmap_spec_load("ascii8-sram8", NULL, NULL);
    bankmap *first = bankmap_create(spec, &setup, NULL);
    bankmap *second = bankmap_create(spec, &setup, NULL);
    bool kept = first && second;
    if (kept) {
        bankmap_write(first, 0x7000, 0x10);
        bankmap_write(first, 0x8003, 0x42);
        bankmap_write(second, 0x7000, 0x10);
        kept = bankmap_save_file(first, path, NULL) &&
               bankmap_load_save_file(second, path, NULL, NULL) &&
               bankmap_read(second, 0x8003) == 0x42;
    }
    bankmap_destroy(first);
    bankmap_destroy(second);
    bankmap_spec_free(spec);
    return kept;
}
#endif

int main(int argc, char **argv)
{
    unsigned long checked = 0;
    image = malloc(LARGEST_IMAGE);
    bool passed = image && has_slots_and_ram();
    for (uint32_t i = 0; passed && i < LARGEST_IMAGE; i++) {
        image[i] = (uint8_t)(i * 0x9E3779B1U >> 24);
    }
    for (int i = 1; passed && i < argc; i++) {
        FILE *file = fopen(argv[i], "rb");
        passed = file && replay(file, &checked);
        if (!passed) {
            printf("%s failed\n", argv[i]);
        }
        if (file) {
            fclose(file);
        }
    }
#ifndef BANKMAP_NO_FILES
    passed = passed && keeps_a_save();
#endif
    printf("%s: %lu reads checked\n", passed ? "passed" : "FAILED", checked);
    free(image);
    return passed && checked != 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
