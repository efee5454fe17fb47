#include "engine/bits.h"
#include "hosted/error.h"
#include "hosted/system.h"

static bool map_image(bankmap_image *image, FILE *file, const char *path, bankmap_error *error)
{
    uint64_t size = 0;
    if (!bm_file_size(file, &size)) {
        return bm_fail(error, BANKMAP_BAD_IMAGE, bm_in_file(path), "is not a regular file");
    }
    if (size == 0 || size > BANKMAP_MAX_IMAGE_SIZE) {
        return bm_fail(error, BANKMAP_BAD_IMAGE, bm_in_file(path), "the image is %s",
                       size == 0 ? "empty" : "over the limit of 2 GB");
    }
    const size_t padded = ((size_t)size + BM_PAGE_SIZE - 1) / BM_PAGE_SIZE * BM_PAGE_SIZE;
    const uint8_t *bytes = bm_map(file, (size_t)size, padded);
    if (!bytes) {
        return bm_fail_file(error, path, "map");
    }
    *image = (bankmap_image){bytes, padded, (size_t)size};
    return true;
}

bool bankmap_image_open(bankmap_image *image, const char *path, bankmap_error *error)
{
    *image = (bankmap_image){0};
    FILE *file = bm_open_for_reading(path, error);
    if (!file) {
        return false;
    }
    const bool done = map_image(image, file, path, error);
    fclose(file);
    return done;
}

void bankmap_image_close(bankmap_image *image)
{
    if (image->bytes) {
        bm_unmap(image->bytes, image->size);
    }
    *image = (bankmap_image){0};
}
