/* The MSX BIOS searches every slot for sub-slots, RAM and cartridges. What it reads on the way does
 * not matter to a game, except for the header that starts it. */
#ifndef SEARCH_H
#define SEARCH_H

#include "trace/trace.h"

/* Whether the address is in the "AB" or the INIT pointer of a header that the mapper now shows. */
bool is_in_header(const bankmap *cartridge, uint16_t address);

/* Tells the search from the game in a trace, which has no program counter. Starts zeroed. */
typedef struct search {
    bool has_header, is_over;
    uint16_t init;
} search;

bool search_includes(search *s, const bankmap *cartridge, const step *next);

#endif
