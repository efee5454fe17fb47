#include "cli/commands.h"
#include "engine/bits.h"
#include "hosted/suggestion.h"

static const struct command {
    const char *name, *synopsis, *job;
    exit_status (*run)(int argc, char **argv);
} commands[] = {
    {"list", "list", "the built-in mappers", run_list},
    {"show", "show MAPPER", "address map, capacity and costs", run_show},
    {"check", "check MAPPER...", "errors and hazards in a description", run_check},
    {"compare", "compare A B [C...]", "does software written for A run on B?", run_compare},
    {"replay", "replay TRACE...", "run bus traces", run_replay},
    {"export", "export FORM MAPPER", "as C or Verilog, or a trace as a testbench", run_export},
    {"detect", "detect ROM...", "which mapper an MSX image needs", run_detect},
};

static void print_usage(FILE *to)
{
    fputs("usage: bankmap COMMAND [ARGUMENTS]\n\n", to);
    for (size_t i = 0; i < BM_COUNT(commands); i++) {
        fprintf(to, "  %-20s%s\n", commands[i].synopsis, commands[i].job);
    }
    fputs("\nMAPPER is a built-in name, its openMSX name, or the path of an INI file.\n"
          "Exit status: 0 success; 1 a mismatch, difference or finding; 2 bad input.\n"
          "See 'bankmap COMMAND --help' and 'bankmap --version'.\n",
          to);
}

int main(int argc, char **argv)
{
    begin();
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return finish(EXIT_OK);
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("bankmap %s\n", bankmap_version());
        return finish(EXIT_OK);
    }
    bm_suggestion nearest = {.unknown = argv[1]};
    for (size_t i = 0; i < BM_COUNT(commands); i++) {
        if (strcmp(argv[1], commands[i].name) == 0) {
            return finish(commands[i].run(argc - 1, argv + 1));
        }
        bm_offer(&nearest, commands[i].name);
    }
    print_line(stderr, "bankmap: unknown command '%s'%s", argv[1], nearest.text);
    print_usage(stderr);
    return EXIT_BAD_INPUT;
}
