/* An MSX cartridge as a command line names it: a ROM, a mapper and a save. */
#ifndef GAME_H
#define GAME_H

#include "files/saving.h"

typedef struct game {
    const char *rom_path;
    const char *mapper; /* if NULL, it is detected */
    saving saving;
    bankmap_image rom;
    const bankmap_spec *spec;
    bankmap *cartridge;
} game;

/* Leaves the save to the caller, whose other inputs come first. Close it even if this fails. */
bool game_open(game *g, bankmap_error *error);
void game_close(game *g);

#endif
