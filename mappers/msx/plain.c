#include "msx/plain.h"

#include "engine/bits.h"

enum { PAGE = 0x4000, WHOLE_HEADER = 16, INIT = 2, TEXT = 8, UNKNOWN = 3 };

bool bm_has_header(const uint8_t *image, size_t size, size_t offset)
{
    return offset + WHOLE_HEADER <= size && image[offset] == 'A' && image[offset + 1] == 'B';
}

static bool is_padding(const uint8_t *bytes, size_t size)
{
    return (*bytes == 0 || *bytes == 0xFF) && memcmp(bytes, bytes + 1, size - 1) == 0;
}

size_t bm_content_size(const uint8_t *image, size_t size)
{
    while (size > BM_PAGE_SIZE) {
        const size_t last = (size - 1) / BM_PAGE_SIZE * BM_PAGE_SIZE;
        if (size % PAGE == 0 && memcmp(image, image + size / 2, size / 2) == 0) {
            size /= 2;
        } else if (is_padding(image + last, size - last)) {
            size = last;
        } else {
            break;
        }
    }
    return size;
}

/* The first page, if a pointer in the header at the image's start tells it. Page 3 is RAM. */
static size_t start_by_pointers(const uint8_t *header, size_t pages)
{
    for (size_t at = INIT; at <= TEXT; at += 2) {
        const size_t start = header[at + 1] >> 6;
        if ((header[at] | header[at + 1]) != 0 && start != 3 && start + pages <= 4) {
            return start;
        }
    }
    return UNKNOWN;
}

const char *bm_plain_mapper(const uint8_t *image, size_t size, size_t content_size)
{
    const size_t pages = (content_size + PAGE - 1) / PAGE;
    if (pages > 3 || !bm_has_header(image, size, 0)) {
        return "mirrored";
    }
    const size_t start = start_by_pointers(image, pages);
    /* Mirrored, a BASIC program would hide the RAM, and start twice. */
    if (image[TEXT + 1] >> 6 == 2 && (image[INIT] | image[INIT + 1]) == 0) {
        return pages == 1 ? "page-2" : "page-23";
    }
    /* `mirrored` places an image itself, by pointers into it, unless padding misleads it. */
    if (start == 0 || bm_has_header(image, content_size, PAGE) ||
        (start != UNKNOWN && size <= (size_t)(4 - start) * PAGE)) {
        return "mirrored";
    }
    if (start == 2) {
        return pages == 1 ? "page-2" : "page-23";
    }
    if (size <= PAGE) {
        return "mirrored";
    }
    return pages == 3 ? "page-123" : "page-12";
}
