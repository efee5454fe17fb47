/* The unknowns of one mapper or two, in an order that keeps their functions small. */
#ifndef VARIABLES_H
#define VARIABLES_H

#include "model/word.h"

#include <bankmap/bankmap.h>

typedef enum side { SIDE_A, SIDE_B, SIDES } side;

/* Cells are told apart in blocks of 256 bytes, since no wiring moves the lower lines. A RAM's cell
 * has the RAM's rank above its offset. */
enum { FIRST_CELL_BIT = 8, RANK_BIT = 28 };
typedef enum cell_kind { RAM_CELL, IMAGE_CELL, CELL_KINDS } cell_kind;

typedef struct board_variables {
    word registers[BANKMAP_MAX_REGISTERS];
    word doubts[BANKMAP_MAX_REGISTERS]; /* the bits that are undefined; NEVER if none can be */
    word picks[BANKMAP_MAX_REGISTERS];  /* what a reset hook gives the register, from the image */
    word cells[CELL_KINDS];
} board_variables;

typedef struct variables {
    uint32_t count, first_in_lanes;
    word size;          /* an index into the list of image sizes */
    word place;         /* the address at which we look */
    word address, data; /* of an access that changes the state */
    board_variables of[SIDES];
} variables;

/* The second spec may be NULL. */
void declare_variables(variables *v, const bankmap_spec *const specs[SIDES], size_t size_count);

#endif
