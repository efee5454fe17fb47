/* msx-start-page(start)
 *
 * An "AB" header, at offset 0 or 4000h, has four pointers into the image: INIT, STATEMENT, DEVICE
 * and TEXT. Each one votes for the 16 KB page that the image must start in. */
#include "hooks/hooks.h"

enum { MSX_PAGE = 0x4000, HEADER_SIZE = 10, START_PAGES = 3 };

static void find_start(void *context, uint32_t *registers, const uint8_t *image, size_t image_size)
{
    uint32_t votes[START_PAGES] = {0};
    (void)context;
    for (size_t page = 0; page < 2 && page * MSX_PAGE + HEADER_SIZE <= image_size; page++) {
        const uint8_t *header = image + page * MSX_PAGE;
        for (size_t i = 2; header[0] == 'A' && header[1] == 'B' && i < HEADER_SIZE; i += 2) {
            const size_t start = (size_t)(header[i + 1] >> 6) - page;
            if ((header[i] | header[i + 1]) != 0 && start < START_PAGES) {
                votes[start]++;
            }
        }
    }
    /* Ties go to 4000h, then 0000h. With no votes, or over 48 KB, it starts at 0000h. */
    const uint32_t best = votes[1] != 0 && votes[1] >= votes[0] ? 1 : 0;
    registers[0] = votes[2] > votes[best] ? 2 : best;
    registers[0] = image_size > (size_t)START_PAGES * MSX_PAGE ? 0 : registers[0];
}

const bankmap_hook bm_msx_start_page = {
    .name = "msx-start-page",
    .min_registers = 1,
    .reset = find_start,
};
