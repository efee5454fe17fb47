#include "loader/hints.h"

#include "engine/bits.h"

#include <stdio.h>

static const char two_lines[] = "there is no 'or': repeat the line for each case, as in "
                                "'read = ram if x[0]' and 'read = ram if x[1]'";
static const char first_holds[] = "there is no '?:' or 'else': write 'read = ram if x[7]' and then "
                                  "'read = rom[x]', since the first line that holds applies";
static const char pieces[] = "place bits with slices and commas, the highest first: 'high[1:0], "
                             "low[4:0]' or 'bank, 0b0'";

/* The longer operators come first. */
static const char *const hints[][2] = {
    {"?", first_holds},
    {" else ", first_holds},
    {" or ", two_lines},
    {"||", two_lines},
    {"&&", "join tests with 'and': 'if x[0] and not x[1]'"},
    {"<<", pieces},
    {">>", "drop low bits with a slice: 'D[7:1]'"},
    {"^", "invert bits with '~': 'bank[7:1], ~bank[0]'"},
    {" xor ", "invert bits with '~': 'bank[7:1], ~bank[0]'"},
    {"& ", "keep bits with a slice: 'D[4:0]' for 'D & 1Fh'"},
    {"&0", "keep bits with a slice: 'D[4:0]' for 'D & 1Fh'"},
    {"% ", "keep bits with a slice: 'D[4:0]' for 'D % 32'"},
    {"|", "'|' separates the values of a row, as in [register bank0..3]; to place bits, use slices "
          "and commas: 'high[1:0], low[4:0]'"},
    {"*", pieces},
    {"/", "drop low bits with a slice: 'D[7:1]'"},
    {"{", pieces},
};

const char *bm_hint_for(const char *value)
{
    char text[256];
    snprintf(text, sizeof text, "%.*s ", (int)strcspn(value, ";"), value);
    for (char *c = text; *c != '\0'; c++) {
        *c = (char)(*c == '\t' ? ' ' : bm_lower(*c));
    }
    for (size_t i = 0; i < BM_COUNT(hints); i++) {
        if (strstr(text, hints[i][0])) {
            return hints[i][1];
        }
    }
    return NULL;
}
