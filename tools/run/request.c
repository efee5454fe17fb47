/* With getopt, unlike the other programs, since scripts may shorten these options. */
#include "run/request.h"

#include "options/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_FRAMES = 7200 };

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

static const struct option options[] = {
    {"mapper", required_argument, NULL, 'm'}, {"save", required_argument, NULL, 's'},
    {"record", required_argument, NULL, 'r'}, {"bios", required_argument, NULL, 'b'},
    {"import", required_argument, NULL, 'i'}, {"frames", required_argument, NULL, 'f'},
    {"try", required_argument, NULL, 't'},    {"json", no_argument, NULL, 'j'},
    {"screen", no_argument, NULL, 'S'},       {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'v'},      {0},
};

static _Noreturn void misuse(const char *problem)
{
    fprintf(stderr, "bankmap-run: %s\n%s", problem, help);
    exit(EXIT_BAD_INPUT);
}

static void take_option(request *r, int key, const char *value)
{
    switch (key) {
    case 'm':
        r->mapper = value;
        break;
    case 's':
        r->saving.save = value;
        break;
    case 'i':
        r->saving.import = value;
        break;
    case 'r':
        r->record = value;
        break;
    case 'b':
        r->bios = value;
        break;
    case 't':
        r->tried[r->tried_count++] = value;
        break;
    case 'j':
        r->wants_json = true;
        break;
    case 'S':
        r->wants_screen = true;
        break;
    case 'f':
        if (value[0] == '\0' || value[strspn(value, "0123456789")] != '\0') {
            misuse("--frames takes a whole number");
        }
        r->frames = strtoull(value, NULL, 10);
        break;
    case 'h':
        fputs(help, stdout);
        exit(finish(EXIT_OK));
    case 'v':
        printf("bankmap %s\n", bankmap_version());
        exit(finish(EXIT_OK));
    default:
        misuse("bad usage");
    }
}

request parse_request(int argc, char **argv)
{
    request r = {.frames = DEFAULT_FRAMES, .bios = CBIOS_FOLDER "/cbios_main_msx1.rom"};
    r.tried = must(calloc((size_t)argc, sizeof *r.tried));
    for (int key; (key = getopt_long(argc, argv, "h", options, NULL)) != -1;) {
        take_option(&r, key, optarg);
    }
    if (optind != argc - 1) {
        misuse("give one ROM");
    }
    if (r.wants_json && r.tried_count == 0) {
        misuse("--json goes with --try");
    }
    r.rom = argv[optind];
    return r;
}
