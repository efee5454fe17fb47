/* A RAM mapper as INI text that extends msx-ram. */
#include "msx/ram.h"

#include <stdio.h>
#include <string.h>

bankmap_spec *bm_resize_ram(size_t size, int bits, bankmap_error *error)
{
    char text[320];
    snprintf(text, sizeof text,
             "[mapper]\nextends = msx-ram\n[memory ram]\nsize = %zu\n"
             "[register page0]\nbits = %d\n[register page1]\nbits = %d\n"
             "[register page2]\nbits = %d\n[register page3]\nbits = %d\n",
             size, bits, bits, bits, bits);
    return bankmap_spec_parse("msx-ram", text, strlen(text), NULL, error);
}
