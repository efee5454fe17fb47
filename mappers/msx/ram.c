/* A RAM mapper of any size, as a variant of msx-ram. */
#include "engine/bits.h"
#include "hosted/error.h"

#include <bankmap/msx.h>

#include <stdio.h>

enum { SEGMENT = 0x4000 };

bankmap_spec *bankmap_msx_ram_spec(size_t size, bankmap_error *error)
{
    if (size % SEGMENT != 0 || size / SEGMENT < 4 || size / SEGMENT > 256) {
        bm_fail(error, BANKMAP_BAD_ARGUMENT, bm_in_file(NULL),
                "a RAM mapper has from 64 KB to 4 MB, in steps of 16 KB");
        return NULL;
    }
    const int bits = bm_lines_for((uint32_t)(size / SEGMENT));
    char text[320];
    snprintf(text, sizeof text,
             "[mapper]\nextends = msx-ram\n[memory ram]\nsize = %zu\n"
             "[register page0]\nbits = %d\n[register page1]\nbits = %d\n"
             "[register page2]\nbits = %d\n[register page3]\nbits = %d\n",
             size, bits, bits, bits, bits);
    return bankmap_spec_parse("msx-ram", text, strlen(text), NULL, error);
}
