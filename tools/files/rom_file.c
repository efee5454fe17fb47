#include "files/rom_file.h"

#include "files/guard.h"
#include "hosted/image.h"
#include "unpack/unpack.h"

#include <signal.h>
#include <unistd.h>

enum { LARGEST_CHIP = 256 << 20 };

/* The limit is the capacity of the largest built-in mapper. */
static const input_kind roms = {"ROM", ".rom .mx1 .mx2 .bin .ri ", false, 1 << 30};

static void end_with_the_image(int signal_number)
{
    static const char message[] = "the image was cut short during the run; one this large is "
                                  "mapped, so replace it by renaming another over it\n";
    (void)signal_number;
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(EXIT_BAD_INPUT);
}

bool rom_file_open(bankmap_image *image, const char *path, bool will_save, bankmap_error *error)
{
    const uint64_t largest_copy = will_save ? LARGEST_CHIP : BM_LARGEST_COPY;
    input in = {.kind = &roms, .error = error};
    *image = (bankmap_image){0};
    input_name(&in, path);
    FILE *file = bm_open_regular(in.path, &in.size, error);
    if (!file) {
        return false;
    }
    note_input(file);
    const bool done = input_take(&in, file) && unpack(&in) &&
                      bm_take_image(image, in.file, in.path, in.size, largest_copy, error);
    fclose(in.file);
    if (done && in.size > largest_copy) {
        signal(SIGBUS, end_with_the_image);
    }
    return done;
}
