#include "hosted/image.h"

#include "engine/bits.h"
#include "hosted/error.h"

static const uint8_t *copy_of(FILE *file, const char *path, size_t size, size_t padded,
                              bankmap_error *error)
{
    uint8_t *bytes = bm_allocate_pages(padded);
    if (!bytes) {
        bm_fail_file(error, path, "load");
        return NULL;
    }
    if (!bm_read_exactly(file, path, bytes, size, error)) {
        bm_release(bytes, padded);
        return NULL;
    }
    memset(bytes + size, 0xFF, padded - size);
    return bytes;
}

bool bm_take_image(bankmap_image *image, FILE *file, const char *path, uint64_t size,
                   uint64_t largest_copy, bankmap_error *error)
{
    if (size == 0 || size > BANKMAP_MAX_IMAGE_SIZE) {
        return bm_fail(error, BANKMAP_BAD_IMAGE, bm_in_file(path), "the image is %s",
                       size == 0 ? "empty" : "over the limit of 2 GB");
    }
    const size_t padded = ((size_t)size + BM_PAGE_SIZE - 1) / BM_PAGE_SIZE * BM_PAGE_SIZE;
    const uint8_t *bytes = size > largest_copy ? bm_map(file, (size_t)size, padded) : NULL;
    bytes = bytes ? bytes : copy_of(file, path, (size_t)size, padded, error);
    if (!bytes) {
        return false;
    }
    *image = (bankmap_image){bytes, padded, (size_t)size};
    return true;
}

bool bankmap_image_open(bankmap_image *image, const char *path, bankmap_error *error)
{
    *image = (bankmap_image){0};
    uint64_t size = 0;
    FILE *file = bm_open_regular(path, &size, error);
    if (!file) {
        return false;
    }
    const bool done = bm_take_image(image, file, path, size, BM_LARGEST_COPY, error);
    fclose(file);
    return done;
}

void bankmap_image_close(bankmap_image *image)
{
    if (image->bytes) {
        bm_release(image->bytes, image->size);
    }
    *image = (bankmap_image){0};
}
