/* bankmap-run boots an MSX cartridge. It uses only the public API, as an emulator would. */
#include "common/rom_file.h"
#include "run/machine.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum { BAD_INPUT = 2, DEFAULT_FRAMES = 7200, MOST_WARNINGS = 20 };

static const char help[] =
    "usage: bankmap-run ROM [OPTIONS]\n\n"
    "Boots a cartridge on a headless MSX1 and prints the bytes that it writes to port 2Fh.\n"
    "Stops at DI; HALT, or after the frames.\n\n"
    "  --mapper MAPPER  a built-in name or an INI file, in place of detection\n"
    "  --save FILE      load flash or battery RAM from it first, and store changes in it\n"
    "  --frames N       at 60 a second; 7200 by default\n"
    "  --record TRACE   write the cartridge's accesses as a trace\n"
    "  --bios FILE      a 32 KB main ROM in place of C-BIOS\n";

typedef struct job {
    const char *rom_path, *mapper, *save, *record, *bios_path;
    uint64_t frames;
    rom_file rom, bios;
    bankmap_spec *spec;
    bankmap *cartridge;
    machine machine;
    uint64_t warnings;
    bankmap_error error;
} job;

static bool fail(job *s, const char *subject, const char *reason)
{
    snprintf(s->error.message, sizeof s->error.message, "%s: %s", subject, reason);
    return false;
}

static void warn(void *context, bankmap_warning warning, uint16_t address)
{
    job *s = context;
    if (s->warnings++ < MOST_WARNINGS) {
        fprintf(stderr, "%s: warning: %04Xh, near PC %04Xh: %s\n", s->rom_path, address,
                z80ex_get_reg(s->machine.cpu, regPC), bankmap_warning_text(warning));
    }
}

static bool load_cartridge(job *s)
{
    const bankmap_image *image = &s->rom.image;
    bankmap_detection found;
    if (!rom_file_open(&s->rom, s->rom_path, &s->error)) {
        return false;
    }
    if (!s->mapper) {
        if (!bankmap_msx_detect(image->bytes, image->file_size, &found, &s->error)) {
            return false;
        }
        s->mapper = found.mapper;
        fprintf(stderr, "%s: using %s: %s\n", s->rom_path, found.mapper, found.evidence);
    }
    s->spec = bankmap_spec_load(s->mapper, NULL, &s->error);
    if (s->spec && image->size > bankmap_capacity(s->spec)) {
        fprintf(stderr, "%s: warning: the image is larger than %s can address\n", s->rom_path,
                s->spec->name);
    }
    const bankmap_setup setup = {.image = image->bytes, .image_size = image->size};
    s->cartridge = s->spec ? bankmap_create(s->spec, &setup, &s->error) : NULL;
    if (s->cartridge && s->save && bankmap_dump_size(s->cartridge) == 0) {
        fprintf(stderr, "%s: warning: %s has no flash or battery RAM to save\n", s->save,
                s->spec->name);
        s->save = NULL;
    }
    return s->cartridge && (!s->save || load_save(s->cartridge, s->save, &s->error));
}

static bool load_bios(job *s)
{
    if (!rom_file_open(&s->bios, s->bios_path, &s->error)) {
        return fail(s, s->bios_path,
                    "cannot open the BIOS; install the cbios package, or give --bios");
    }
    return s->bios.image.size == BIOS_SIZE || fail(s, s->bios_path, "a main ROM has 32 KB");
}

static bool spares_inputs(job *s)
{
    const char *const inputs[] = {s->rom_path, s->bios_path, s->mapper, s->save};
    for (size_t i = 0; i < sizeof inputs / sizeof inputs[0]; i++) {
        if (is_same_file(s->record, inputs[i]) ||
            (inputs[i] != s->save && is_same_file(s->save, inputs[i]))) {
            return fail(s, inputs[i], "is an input of this run; write to another file");
        }
    }
    return true;
}

static bool run(job *s)
{
    recorder trace;
    if (!spares_inputs(s) || !load_bios(s) || !load_cartridge(s) ||
        !machine_start(&s->machine, s->bios.image.bytes, s->cartridge, &s->error)) {
        return false;
    }
    if (s->record && !recorder_open(&trace, s->record, s->mapper, s->rom_path)) {
        return fail(s, s->record, strerror(errno));
    }
    s->machine.recorder = s->record ? &trace : NULL;
    bankmap_on_warning(s->cartridge, warn, s);
    uint64_t frame = 0;
    for (; frame < s->frames && machine_run_frame(&s->machine); frame++) {
        fflush(stdout);
    }
    s->machine.recorder = NULL;
    if (frame == s->frames) {
        fprintf(stderr, "%s: stopped after %llu frames\n", s->rom_path, (unsigned long long)frame);
    }
    const bool recorded =
        !s->record || recorder_close(&trace) || fail(s, s->record, strerror(errno));
    return (!s->save || bankmap_save_file(s->cartridge, s->save, &s->error)) && recorded &&
           ((fflush(stdout) == 0 && !ferror(stdout)) ||
            fail(s, "standard output", strerror(errno)));
}

static _Noreturn void misuse(const char *problem)
{
    fprintf(stderr, "bankmap-run: %s\n%s", problem, help);
    exit(BAD_INPUT);
}

static void parse_arguments(job *s, int argc, char **argv)
{
    static const struct option options[] = {
        {"mapper", required_argument, NULL, 0},   {"save", required_argument, NULL, 0},
        {"record", required_argument, NULL, 0},   {"bios", required_argument, NULL, 0},
        {"frames", required_argument, NULL, 'f'}, {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},      {0},
    };
    const char **const paths[] = {&s->mapper, &s->save, &s->record, &s->bios_path};
    for (int index = 0, key = 0; (key = getopt_long(argc, argv, "h", options, &index)) != -1;) {
        if (key == 0) {
            *paths[index] = optarg;
        } else if (key == 'f' && optarg[0] != '\0' &&
                   optarg[strspn(optarg, "0123456789")] == '\0') {
            s->frames = strtoull(optarg, NULL, 10);
        } else if (key == 'h' || key == 'v') {
            printf(key == 'h' ? "%s" : "bankmap %s\n", key == 'h' ? help : bankmap_version());
            exit(EXIT_SUCCESS);
        } else {
            misuse(key == 'f' ? "--frames takes a whole number" : "bad usage");
        }
    }
    if (optind != argc - 1) {
        misuse("give one ROM");
    }
    s->rom_path = argv[optind];
}

int main(int argc, char **argv)
{
    static job s = {.frames = DEFAULT_FRAMES, .bios_path = CBIOS_FOLDER "/cbios_main_msx1.rom"};
    parse_arguments(&s, argc, argv);
    const bool done = run(&s);
    if (!done) {
        fprintf(stderr, "%s\n", s.error.message);
    }
    machine_stop(&s.machine);
    bankmap_destroy(s.cartridge);
    bankmap_spec_free(s.spec);
    rom_file_close(&s.rom);
    rom_file_close(&s.bios);
    return done ? EXIT_SUCCESS : BAD_INPUT;
}
