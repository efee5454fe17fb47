/* A ROM image from a plain file, which is mapped, or from a .gz or .zip, which is unpacked. */
#ifndef ROM_FILE_H
#define ROM_FILE_H

#include <bankmap/bankmap.h>

typedef struct rom_file {
    bankmap_image image;
    uint8_t *unpacked;
} rom_file;

/* "games.zip:game.rom" picks one file of an archive. */
bool rom_file_open(rom_file *rom, const char *path, bankmap_error *error);
void rom_file_close(rom_file *rom);
/* As bankmap_load_save_file, and tells the user what a new build of the image overrode. */
bool load_save(bankmap *mapper, const char *path, bankmap_error *error);
/* Whether two paths lead to one file. */
bool is_same_file(const char *a, const char *b);

#endif
