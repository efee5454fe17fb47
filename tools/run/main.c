/* bankmap-run boots an MSX cartridge. Its machine uses only the public API, as an emulator would.
 */
#include "files/game.h"
#include "files/mapper_file.h"
#include "files/rom_file.h"
#include "options/options.h"
#include "run/machine.h"
#include "trial/search.h"
#include "trial/verdict.h"

#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_FRAMES = 7200, MOST_WARNINGS = 20, STUCK_FRAMES = 120 };

static const char help[] =
    "usage: bankmap-run ROM [OPTIONS]\n\n"
    "Boots a cartridge on a headless MSX1 and prints the bytes that it writes to port 2Fh.\n"
    "Stops at DI; HALT, or after the frames.\n\n"
    "  --mapper MAPPER  a built-in name or an INI file, in place of detection\n"
    "  --try MAPPER     tell whether the game would run on this mapper too; may be repeated\n"
    "  --json           print that report as JSON\n"
    "  --screen         print the text on the screen at the end\n"
    "  --save FILE      load flash or battery RAM from it first, and store changes in it\n"
    "  --import FILE    start from this dump of the chip, or of its writable sectors\n"
    "  --frames N       at 60 a second; 7200 by default\n"
    "  --record TRACE   write the cartridge's accesses as a trace, compressed if so named\n"
    "  --bios FILE      a 32 KB main ROM in place of C-BIOS\n";

typedef struct job {
    game game;
    const char *record, *bios_path;
    const char **tried;
    size_t tried_count;
    bool wants_json, wants_screen;
    uint64_t frames, frames_run;
    bankmap_image bios;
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
        fprintf(stderr, "%s: warning: %04Xh, near PC %04Xh: %s\n", s->game.rom_path, address,
                z80ex_get_reg(s->machine.cpu, regPC), bankmap_warning_text(warning));
    }
}

static bool load_bios(job *s)
{
    if (!rom_file_open(&s->bios, s->bios_path, false, &s->error)) {
        const bankmap_error why = s->error;
        return bm_fail(&s->error, why.status, bm_in_file(NULL),
                       "%s; for a BIOS, install the cbios package or give --bios", why.message);
    }
    return s->bios.size == BIOS_SIZE ||
           bm_fail(&s->error, BANKMAP_BAD_IMAGE, bm_in_file(s->bios_path), "a main ROM has 32 KB");
}

/* A mapper with the same kind of save memory starts with the same save. */
static void share_save(bankmap *own, bankmap *other)
{
    const size_t size = bankmap_dump_size(own);
    if (size != 0 && size == bankmap_dump_size(other)) {
        uint8_t *dump = must(malloc(size));
        bankmap_export_dump(own, dump, size);
        bankmap_import_dump(other, dump, size);
        free(dump);
    }
}

static bool start_trials(job *s)
{
    watch *w = &s->machine.watch;
    w->trials = must(calloc(s->tried_count + 1, sizeof(void *)));
    for (; w->trial_count < s->tried_count; w->trial_count++) {
        const bankmap_spec *spec = load_mapper(s->tried[w->trial_count], &s->error);
        trial *t = spec ? trial_start(s->game.cartridge, spec, s->game.rom.bytes, BANKMAP_TYPICAL,
                                      &s->error)
                        : NULL;
        if (!t) {
            return false;
        }
        w->trials[w->trial_count] = t;
    }
    return true;
}

static void run_frames(job *s)
{
    const bool shows_progress = s->tried_count != 0 && isatty(STDERR_FILENO);
    /* An interrupted run still stores its save and its recording. */
    static const int endings[] = {SIGHUP, SIGINT, SIGTERM};
    for (size_t i = 0; i < sizeof endings / sizeof endings[0]; i++) {
        if (signal(endings[i], stop) == SIG_IGN) {
            signal(endings[i], SIG_IGN);
        }
    }
    while (s->frames_run < s->frames && !stopped_by && machine_run_frame(&s->machine)) {
        fflush(stdout);
        if (++s->frames_run % 300 == 0 && shows_progress) {
            fprintf(stderr, "\r\033[Kframe %llu of %llu", (unsigned long long)s->frames_run,
                    (unsigned long long)s->frames);
        }
    }
    fputs(shows_progress ? "\r\033[K" : "", stderr);
}

static void tell_how_it_went(const job *s)
{
    const machine *m = &s->machine;
    const char *rom = s->game.rom_path;
    const bool ran_out = s->frames_run == s->frames;
    if (ran_out) {
        print_line(stderr, "%s: stopped after %llu frames", rom, (unsigned long long)s->frames);
    }
    if (!m->watch.has_started) {
        print_line(
            stderr, "%s: the cartridge never started: %s", rom,
            is_in_header(s->game.cartridge, 0x4000) || is_in_header(s->game.cartridge, 0x8000)
                ? "the BIOS did not call its INIT; C-BIOS takes about 200 frames, and runs no BASIC"
                : "it shows no AB header at 4000h or 8000h");
    } else if (ran_out && !m->watch.is_running) {
        print_line(stderr, "%s: the cartridge returned to the BIOS", rom);
    } else if (ran_out && m->quiet_frames >= STUCK_FRAMES) {
        print_line(stderr,
                   "%s: stuck near PC %04Xh for the last %llu frames; it may be waiting for a key",
                   rom, m->loop_pc, (unsigned long long)m->quiet_frames);
    }
    if (m->msx2_register != 0 || m->msx2_port != 0) {
        print_line(stderr,
                   "%s: it uses MSX2 registers (%s), and this is an MSX1; try bankmap-openmsx", rom,
                   m->msx2_register != 0 ? text_of("VDP register %u", m->msx2_register).s
                                         : text_of("port %02Xh", m->msx2_port).s);
    }
}

static exit_status report(const job *s)
{
    char screen[SCREEN_SIZE];
    json_t *verdicts = must(json_array());
    exit_status status = EXIT_OK;
    vdp_screen(&s->machine.vdp, screen);
    fputs(s->wants_screen && !s->wants_json ? screen : "", stdout);
    for (size_t i = 0; i < s->tried_count; i++) {
        json_t *verdict = verdict_of(s->machine.watch.trials[i], NULL);
        json_array_append_new(verdicts, verdict);
        status = strcmp(string_at(verdict, "verdict"), "same") == 0 ? status : EXIT_DIFFERENT;
        if (!s->wants_json) {
            fputs(i != 0 ? "\n" : "", stdout);
            print_verdict(verdict);
        }
    }
    json_t *all = must(json_pack("{so so sI ss* so}", "rom", string_of(s->game.rom_path), "mapper",
                                 string_of(s->game.spec->name), "frames", (json_int_t)s->frames_run,
                                 "screen", s->wants_screen ? screen : NULL, "runs", verdicts));
    if (s->wants_json) {
        print_json(all);
    }
    json_decref(all);
    return status;
}

static bool run(job *s)
{
    game *g = &s->game;
    watch *w = &s->machine.watch;
    if (!load_bios(s) || !game_open(g, &s->error) || !start_trials(s) ||
        !saving_begin(&g->saving, g->cartridge, &s->error) ||
        !machine_start(&s->machine, s->bios.bytes, g->cartridge, &s->error) ||
        (s->record && !(w->recorder = recorder_open(s->record, g->cartridge, g->mapper, g->rom_path,
                                                    &s->error)))) {
        return false;
    }
    for (size_t i = 0; i < w->trial_count && (g->saving.save || g->saving.import); i++) {
        share_save(g->cartridge, w->trials[i]->other.mapper);
    }
    bankmap_on_warning(g->cartridge, warn, s);
    run_frames(s);
    tell_how_it_went(s);
    const bool recorded = recorder_close(w->recorder, &s->error);
    w->recorder = NULL;
    return saving_end(&g->saving, g->cartridge, &s->error) && recorded;
}

static _Noreturn void misuse(const char *problem)
{
    fprintf(stderr, "bankmap-run: %s\n%s", problem, help);
    exit(EXIT_BAD_INPUT);
}

static void parse_arguments(job *s, int argc, char **argv)
{
    static const struct option options[] = {
        {"mapper", required_argument, NULL, 0}, {"save", required_argument, NULL, 0},
        {"record", required_argument, NULL, 0}, {"bios", required_argument, NULL, 0},
        {"import", required_argument, NULL, 0}, {"frames", required_argument, NULL, 'f'},
        {"try", required_argument, NULL, 't'},  {"json", no_argument, NULL, 'j'},
        {"screen", no_argument, NULL, 's'},     {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},    {0},
    };
    const char **const paths[] = {&s->game.mapper, &s->game.saving.save, &s->record, &s->bios_path,
                                  &s->game.saving.import};
    s->tried = must(calloc((size_t)argc, sizeof *s->tried));
    for (int index = 0, key = 0; (key = getopt_long(argc, argv, "h", options, &index)) != -1;) {
        if (key == 0) {
            *paths[index] = optarg;
        } else if (key == 't') {
            s->tried[s->tried_count++] = optarg;
        } else if (key == 'j') {
            s->wants_json = true;
        } else if (key == 's') {
            s->wants_screen = true;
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
    if (s->wants_json && s->tried_count == 0) {
        misuse("--json goes with --try");
    }
    s->game.rom_path = argv[optind];
}

int main(int argc, char **argv)
{
    static job s = {.frames = DEFAULT_FRAMES, .bios_path = CBIOS_FOLDER "/cbios_main_msx1.rom"};
    begin();
    parse_arguments(&s, argc, argv);
    const int status = finish(run(&s) ? report(&s) : print_error(&s.error));
    machine_stop(&s.machine);
    game_close(&s.game);
    bankmap_image_close(&s.bios);
    if (stopped_by) {
        signal(stopped_by, SIG_DFL);
        raise(stopped_by);
    }
    return status;
}
