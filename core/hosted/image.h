#ifndef BM_IMAGE_H
#define BM_IMAGE_H

#include "hosted/file.h"

enum { BM_LARGEST_COPY = 64 << 20 };

/* The image in a file that is open at its start. It is copied, unless it is over `largest_copy`. */
bool bm_take_image(bankmap_image *image, FILE *file, const char *path, uint64_t size,
                   uint64_t largest_copy, bankmap_error *error);

#endif
