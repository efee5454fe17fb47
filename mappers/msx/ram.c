/* A RAM mapper of any size. */
#include "msx/ram.h"
#include "engine/bits.h"
#include "hosted/error.h"

#include <bankmap/msx.h>

enum { SEGMENT = 0x4000 };

bankmap_spec *bankmap_msx_ram_spec(size_t size, bankmap_error *error)
{
    if (size % SEGMENT != 0 || size / SEGMENT < 4 || size / SEGMENT > 256) {
        bm_fail(error, BANKMAP_BAD_ARGUMENT, bm_in_file(NULL),
                "a RAM mapper has from 64 KB to 4 MB, in steps of 16 KB");
        return NULL;
    }
    return bm_resize_ram(size, bm_lines_for((uint32_t)(size / SEGMENT)), error);
}
