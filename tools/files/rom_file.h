/* A ROM image from a file, which may be packed. */
#ifndef ROM_FILE_H
#define ROM_FILE_H

#include <bankmap/bankmap.h>

/* "games.zip:game.rom" picks one file of an archive. With `will_save`, any image that a chip could
 * hold is copied, so that no later build can get into the save. Close it with bankmap_image_close.
 */
bool rom_file_open(bankmap_image *image, const char *path, bool will_save, bankmap_error *error);

#endif
