/* The command line of bankmap-run. */
#ifndef REQUEST_H
#define REQUEST_H

#include "files/game.h"

typedef struct request {
    const char *rom, *mapper, *record, *bios;
    saving saving;
    const char **tried;
    size_t tried_count;
    bool wants_json, wants_screen;
    uint64_t frames;
} request;

/* Exits after --help or --version, and on bad usage. */
request parse_request(int argc, char **argv);

#endif
