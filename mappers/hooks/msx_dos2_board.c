/* msx-dos2-board(board)
 *
 * The kernel's own bank switch, at the start of the image, tells which board it was built for. */
#include "hooks/hooks.h"

enum { BOARD_BYTE = 0x94 };

static void read_board(void *context, uint32_t *registers, const uint8_t *image, size_t image_size)
{
    (void)context;
    registers[0] = image_size > BOARD_BYTE ? image[BOARD_BYTE] : 0xFF;
}

const bankmap_hook bm_msx_dos2_board = {
    .name = "msx-dos2-board",
    .min_registers = 1,
    .reset = read_board,
};
