/* A RAM mapper as INI text that extends msx-ram. */
#include "msx/ram.h"

#include <stdio.h>
#include <string.h>

bankmap_spec *bm_resize_ram(size_t size, int bits, bankmap_error *error)
{
    char text[128];
    snprintf(
        text, sizeof text,
        "[mapper]\nextends = msx-ram\n[memory ram]\nsize = %zu\n[register page0..3]\nbits = %d\n",
        size, bits);
    return bankmap_spec_parse("msx-ram", text, strlen(text), NULL, error);
}
