/* bankmap-run boots an MSX cartridge. Its machine uses only the public API, as an emulator would.
 */
#include "common/options.h"
#include "files/guard.h"
#include "files/rom_file.h"
#include "files/saving.h"
#include "run/machine.h"

#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_FRAMES = 7200, MOST_WARNINGS = 20 };

static const char help[] =
    "usage: bankmap-run ROM [OPTIONS]\n\n"
    "Boots a cartridge on a headless MSX1 and prints the bytes that it writes to port 2Fh.\n"
    "Stops at DI; HALT, or after the frames.\n\n"
    "  --mapper MAPPER  a built-in name or an INI file, in place of detection\n"
    "  --save FILE      load flash or battery RAM from it first, and store changes in it\n"
    "  --import FILE    start from this dump of the chip, or of its writable sectors\n"
    "  --frames N       at 60 a second; 7200 by default\n"
    "  --record TRACE   write the cartridge's accesses as a trace\n"
    "  --bios FILE      a 32 KB main ROM in place of C-BIOS\n";

typedef struct job {
    const char *rom_path, *mapper, *record, *bios_path;
    saving saving;
    uint64_t frames;
    bankmap_image rom, bios;
    const bankmap_spec *spec;
    bankmap *cartridge;
    machine machine;
    uint64_t warnings;
    bankmap_error error;
} job;

static volatile sig_atomic_t stopped_by;

static void stop(int signal_number)
{
    stopped_by = signal_number;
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
    const bankmap_image *image = &s->rom;
    bankmap_detection found;
    if (!rom_file_open(&s->rom, s->rom_path, s->saving.save != NULL, &s->error)) {
        return false;
    }
    if (!s->mapper) {
        if (!bankmap_msx_detect(image->bytes, image->file_size, &found, &s->error)) {
            return false;
        }
        s->mapper = found.mapper;
        fprintf(stderr, "%s: using %s: %s\n", s->rom_path, found.mapper, found.evidence);
    }
    s->spec = load_mapper(s->mapper, &s->error);
    if (s->spec && image->size > bankmap_capacity(s->spec)) {
        fprintf(stderr, "%s: warning: the image is larger than %s can address\n", s->rom_path,
                s->spec->name);
    }
    const bankmap_setup setup = {.image = image->bytes, .image_size = image->size};
    s->cartridge = s->spec ? bankmap_create(s->spec, &setup, &s->error) : NULL;
    return s->cartridge && saving_begin(&s->saving, s->cartridge, &s->error);
}

static bool load_bios(job *s)
{
    if (!rom_file_open(&s->bios, s->bios_path, false, &s->error)) {
        const bankmap_error cause = s->error;
        return bm_fail(&s->error, cause.status, bm_in_file(NULL),
                       "%s; for a BIOS, install the cbios package or give --bios", cause.message);
    }
    return s->bios.size == BIOS_SIZE ||
           bm_fail(&s->error, BANKMAP_BAD_IMAGE, bm_in_file(s->bios_path), "a main ROM has 32 KB");
}

static bool run(job *s)
{
    recorder recording = {0};
    if (!load_bios(s) || !load_cartridge(s) ||
        !machine_start(&s->machine, s->bios.bytes, s->cartridge, &s->error) ||
        (s->record && !(recording.file = open_output(s->record, "--record", &s->error)))) {
        return false;
    }
    if (s->record) {
        record_header(&recording, s->mapper, s->rom_path);
        s->machine.recorder = &recording;
    }
    bankmap_on_warning(s->cartridge, warn, s);
    /* An interrupted run still stores its save and its recording. */
    static const int endings[] = {SIGHUP, SIGINT, SIGTERM};
    for (size_t i = 0; i < sizeof endings / sizeof endings[0]; i++) {
        if (signal(endings[i], stop) == SIG_IGN) {
            signal(endings[i], SIG_IGN);
        }
    }
    uint64_t frame = 0;
    while (frame < s->frames && !stopped_by && machine_run_frame(&s->machine)) {
        fflush(stdout);
        frame++;
    }
    s->machine.recorder = NULL;
    if (frame == s->frames) {
        fprintf(stderr, "%s: stopped after %llu frames\n", s->rom_path, (unsigned long long)frame);
    }
    const bool recorded = !s->record || close_output(recording.file, s->record, &s->error);
    return saving_end(&s->saving, s->cartridge, &s->error) && recorded;
}

static _Noreturn void misuse(const char *problem)
{
    fprintf(stderr, "bankmap-run: %s\n%s", problem, help);
    exit(EXIT_BAD_INPUT);
}

static void parse_arguments(job *s, int argc, char **argv)
{
    static const struct option options[] = {
        {"mapper", required_argument, NULL, 0},
        {"save", required_argument, NULL, 0},
        {"record", required_argument, NULL, 0},
        {"bios", required_argument, NULL, 0},
        {"import", required_argument, NULL, 0},
        {"frames", required_argument, NULL, 'f'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {0},
    };
    const char **const paths[] = {&s->mapper, &s->saving.save, &s->record, &s->bios_path,
                                  &s->saving.import};
    for (int index = 0, key = 0; (key = getopt_long(argc, argv, "h", options, &index)) != -1;) {
        if (key == 0) {
            *paths[index] = optarg;
        } else if (key == 'f' && optarg[0] != '\0' &&
                   optarg[strspn(optarg, "0123456789")] == '\0') {
            s->frames = strtoull(optarg, NULL, 10);
        } else if (key == 'h' || key == 'v') {
            printf(key == 'h' ? "%s" : "bankmap %s\n", key == 'h' ? help : bankmap_version());
            exit(finish(EXIT_OK));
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
    begin();
    parse_arguments(&s, argc, argv);
    const int status = finish(run(&s) ? EXIT_OK : print_error(&s.error));
    machine_stop(&s.machine);
    bankmap_destroy(s.cartridge);
    bankmap_image_close(&s.rom);
    bankmap_image_close(&s.bios);
    if (stopped_by) {
        signal(stopped_by, SIG_DFL);
        raise(stopped_by);
    }
    return status;
}
